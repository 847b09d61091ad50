-- End a queued job, or ask a running one to stop. Returns the record, or nothing for another tenant's job.
--   job_id
--   tenant
local id = args.job_id
if not is_job_of(args.tenant, id) then return false end
local status = redis.call('HGET', job_key(id), 'status')
if status == 'queued' or status == 'running' then
  allow_when_full()
  redis.call('HSET', job_key(id), 'cancel_requested', 1)
  if status == 'queued' then end_job(id, 'cancelled') end
end
return redis.call('HGETALL', job_key(id))
