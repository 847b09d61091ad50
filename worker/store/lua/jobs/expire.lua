-- Delete jobs that ended long ago. Returns their ids.
--   retention_ms  how long a job is kept after its end
--   most          how many to delete at once
local ids = redis.call('ZRANGEBYSCORE', ENDED, '-inf', now() - args.retention_ms, 'LIMIT', 0, args.most)
for _, id in ipairs(ids) do
  allow_when_full()
  remove_job(id)
end
return ids
