-- Remove all of a job. A worker that is solving it stops at its next report.
local id, tenant = ARGV[1], ARGV[2]
if redis.call('HGET', job_key(id), 'tenant') ~= tenant then return 0 end
allow_when_full()
remove_job(id)
return 1
