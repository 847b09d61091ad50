-- Queued jobs, running jobs, live workers and the counters, all at one moment.
local queued = 0
for _, tenant in ipairs(tenants()) do queued = queued + redis.call('ZCARD', index_key(tenant) .. ':queued') end
return {queued, redis.call('HLEN', RUNNING), regular_workers(), redis.call('HGETALL', METRICS)}
