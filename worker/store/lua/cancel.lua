-- End a queued job, or ask a running one to stop. Returns the record, or nothing for a stranger.
local id, tenant = ARGV[1], ARGV[2]
local job = redis.call('HMGET', job_key(id), 'tenant', 'status')
if job[1] ~= tenant then return false end
if job[2] == 'queued' or job[2] == 'running' then
  allow_when_full()
  redis.call('HSET', job_key(id), 'cancel_requested', 1)
  if job[2] == 'queued' then end_job(id, 'cancelled') end
end
return redis.call('HGETALL', job_key(id))
