-- Delete up to ARGV[2] jobs that ended more than ARGV[1] milliseconds ago. Returns them.
local ids = redis.call('ZRANGEBYSCORE', ENDED, '-inf', now() - ARGV[1], 'LIMIT', 0, ARGV[2])
for _, id in ipairs(ids) do
  allow_when_full()
  remove_job(id)
end
return ids
