-- Enqueue the job that finds prices to win for a bidder, unless that bidder has asked too often.
--   auction_id
--   bidder
--   question     JSON
--   per_minute   how many it may ask
--   job_id
--   tenant       the name of its queue
--   admission    that queue's `max_queued`
--   idempotency  none
--   description  JSON
--   allowed_ms   how long it may run before it is killed
--   commands     RQ's, which enqueue it
local auction = auction_key(args.auction_id)
if redis.call('EXISTS', auction) == 0 then return {'no_job'} end
local refusal = refuse_job(args.tenant, 0, args.admission)
if refusal then return {refusal} end
if not keeps_pace(auction, 'quotes:' .. args.bidder, args.per_minute) then return {'too_many_quotes'} end

allow_when_full()
redis.call('HSET', job_key(args.job_id), 'bidding_in', args.auction_id, 'question', args.question)
create_job()
run_commands()
return {'accepted', {'id', args.job_id}}
