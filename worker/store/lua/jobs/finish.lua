-- Store a result. Only the worker that holds the job may, so a job gets one result however often it ran.
-- Returns whether this one was stored.
--   worker
--   job_id
--   status        `succeeded` or `cancelled`
--   points        the progress that has not been reported yet
--   summary       JSON
--   verification  JSON
--   result        gzipped JSON, without the certificate
--   certificate   gzipped JSON
--   proof         optional: one that is too long for the certificate
local id, key = args.job_id, job_key(args.job_id)
if not holds(args.worker, id) then return 0 end
allow_when_full()
record_progress(id, args.points)
redis.call('HSET', key .. ':data', 'result', args.result, 'certificate', args.certificate)
if args.proof then redis.call('HSET', key .. ':data', 'proof', args.proof) end
redis.call('HSET', key, 'summary', args.summary, 'verification', args.verification)
end_job(id, args.status)

-- A result counts against the quota, but is never refused.
local history = redis.call('LLEN', key .. ':history') * #(redis.call('HGET', key, 'progress') or '')
charge(key, #args.result + #args.certificate + #(args.proof or '') + #args.summary + #args.verification + history)
observe('solve', now() - redis.call('HGET', key, 'started_at'))
return 1
