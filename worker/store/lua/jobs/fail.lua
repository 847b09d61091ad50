-- Fail the job that a worker holds, for good. Returns the job's id.
--   worker
--   code     of the error
--   message  of the error
local id = redis.call('HGET', RUNNING, args.worker)
if not id then return false end
allow_when_full()
fail_job(id, args.code, args.message)
return id
