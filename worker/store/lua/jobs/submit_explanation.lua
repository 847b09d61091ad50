-- Store and enqueue the job that explains a bid, or find the one that this idempotency key has made already.
--   job_id
--   tenant
--   admission    the tenant's `max_queued` and `quota`
--   idempotency
--   description  JSON
--   allowed_ms   how long it may run before it is killed
--   commands     RQ's, which enqueue it
--   explains     the id of the job that has the bid and the result
--   bid          that bid's id
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then return {'repeated', redis.call('HGETALL', job_key(earlier))} end
if not is_job_of(args.tenant, args.explains) then return {'no_job'} end
local bytes = RECORD_BYTES + #args.description + #args.bid
local refusal = refuse_job(args.tenant, bytes, args.admission)
if refusal then return {refusal} end

redis.call('HSET', job_key(args.job_id), 'explains', args.explains, 'bid', args.bid)
redis.call('SADD', job_key(args.explains) .. ':explanations', args.job_id)
create_job()
enqueue_job(bytes)
return {'accepted', redis.call('HGETALL', job_key(args.job_id))}
