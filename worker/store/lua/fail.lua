-- Fail the job that a worker holds, for good. Returns the job.
local id = redis.call('HGET', RUNNING, ARGV[1])
if not id then return false end
allow_when_full()
fail_job(id, ARGV[2], ARGV[3])
return id
