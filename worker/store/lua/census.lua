-- Queued jobs, running jobs, live workers and the counters, all at one moment.
local queued = 0
for _, tenant in ipairs(redis.call('SMEMBERS', WAITING)) do
  queued = queued + redis.call('LLEN', RQ_QUEUE .. tenant)
end
return {
  queued,
  redis.call('HLEN', RUNNING),
  redis.call('ZRANGEBYSCORE', LEASES, now(), '+inf'),
  redis.call('HGETALL', METRICS),
}
