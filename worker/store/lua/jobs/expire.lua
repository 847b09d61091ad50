-- Delete jobs that ended long ago. Returns their ids.
--   retention_ms  how long a job is kept after its end
--   most          how many to look at
local expired = {}
for _, id in ipairs(redis.call('ZRANGEBYSCORE', ENDED, '-inf', now() - args.retention_ms, 'LIMIT', 0, args.most)) do
  allow_when_full()
  local auction = publisher_of(id)
  if auction then
    -- Deleting the auction puts it back among the jobs that expire.
    redis.call('SADD', auction .. ':published', id)
    redis.call('ZREM', ENDED, id)
  else
    remove_job(id)
    expired[#expired + 1] = id
  end
end
return expired
