-- Store and enqueue a job, or find the job that this idempotency key has made already.
--   job_id
--   tenant
--   admission    the tenant's `max_queued` and `quota`
--   idempotency
--   description  JSON
--   allowed_ms   how long it may run before it is killed
--   commands     RQ's, which enqueue it
--   auction      gzipped JSON
--   notes        JSON: how the auction was read
--   auction_id   optional: the open auction that it solves
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then return {'repeated', redis.call('HGETALL', job_key(earlier))} end
local bytes = RECORD_BYTES + #args.description + #args.auction + #args.notes
local refusal = refuse_job(args.tenant, bytes, args.admission)
if refusal then return {refusal} end

local id, index = args.job_id, index_key(args.tenant)
redis.call('HSET', job_key(id) .. ':data', 'auction', args.auction, 'notes', args.notes)
local sequence = create_job()
redis.call('ZADD', index, sequence, id)
if args.auction_id then
  redis.call('HSET', job_key(id), 'auction', args.auction_id)
  redis.call('ZADD', index .. ':auction:' .. args.auction_id, sequence, id)
end
enqueue_job(bytes)
return {'accepted', redis.call('HGETALL', job_key(id))}
