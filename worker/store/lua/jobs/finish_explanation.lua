-- Store an explanation, if this worker still holds its job. Returns whether it was stored.
--   worker
--   job_id
--   explanation  JSON
if not holds(args.worker, args.job_id) then return 0 end
allow_when_full()
redis.call('HSET', job_key(args.job_id), 'explanation', args.explanation)
end_job(args.job_id, 'succeeded')
charge(job_key(args.job_id), #args.explanation)
return 1
