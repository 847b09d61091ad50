-- Refuse early what submit.lua would refuse, whatever the job.
--   tenant
--   admission  its `max_queued` and `quota`

-- This write changes nothing, and fails if Redis is full.
redis.call('SET', 'bidpack:nothing', '', 'XX')
return refuse_job(args.tenant, RECORD_BYTES, args.admission)
