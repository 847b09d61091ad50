-- List a scenario, and the job that it began with, under that job's id. `remove_job` takes them out again.
--   job_id   the scenario
--   base_id  the first job of its chain
local base = args.base_id
allow_when_full()
for _, id in ipairs({base, args.job_id}) do
  local tenant, sequence = unpack(redis.call('HMGET', job_key(id), 'tenant', 'sequence'))
  if tenant then
    redis.call('HSET', job_key(id), 'auction', base)
    redis.call('ZADD', index_key(tenant) .. ':auction:' .. base, sequence, id)
  end
end
