-- Remove a job that has updated feedback or found prices to win, if this worker still holds it.
--   worker
--   job_id
--   answer  optional: JSON, for the request that waits for it
--   bidder  optional: the answer is this bidder's feedback, and holds until the next bid
local ANSWER_SECONDS = 30
local id = args.job_id
if not holds(args.worker, id) then return 0 end
allow_when_full()
local auction = auction_key(redis.call('HGET', job_key(id), 'bidding_in'))
if args.answer and redis.call('EXISTS', auction) == 1 then
  redis.call('SET', job_key(id) .. ':answer', args.answer, 'EX', ANSWER_SECONDS)
  if args.bidder then redis.call('HSET', auction .. ':prices', args.bidder, args.answer) end
end
-- RQ removes its own job, once it has finished with that.
drop_holder(id)
redis.call('ZREM', index_key(redis.call('HGET', job_key(id), 'tenant')) .. ':running', id)
redis.call('UNLINK', job_key(id))
announce(id)
return 1
