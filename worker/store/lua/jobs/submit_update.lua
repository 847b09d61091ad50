-- Enqueue the job that brings an auction's feedback up to date, unless it is so or such a job is on its way.
-- So a burst of bids needs one solve.
--   auction_id
--   job_id
--   tenant       the name of its queue
--   idempotency  none
--   description  JSON
--   allowed_ms   how long it may run before it is killed
--   commands     RQ's, which enqueue it
local RETRY_MS = 10000
local auction = auction_key(args.auction_id)
local status, done, latest = unpack(redis.call('HMGET', auction, 'status', 'feedback_of', 'feedback_job'))
if not status or done == feedback_subject(auction) then return {'repeated', {}} end

if latest then
  local state, finished_at = unpack(redis.call('HMGET', job_key(latest), 'status', 'finished_at'))
  local is_on_its_way = state == 'queued' or state == 'running'
  if is_on_its_way or (state == 'failed' and finished_at + RETRY_MS > now()) then return {'repeated', {}} end
end
allow_when_full()
if latest then remove_job(latest) end
redis.call('HSET', job_key(args.job_id), 'bidding_in', args.auction_id)
redis.call('HSET', auction, 'feedback_job', args.job_id)
create_job()
run_commands()
return {'accepted', {}}
