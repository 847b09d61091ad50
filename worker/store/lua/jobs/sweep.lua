-- Hold the records against RQ. Returns the time; the jobs that were taken from silent workers; and for each
-- tenant, whether RQ has executions to time out, and its queued jobs that RQ does not have.
--   max_crashes    after so many, a job fails
--   judge_workers  false after an outage, when every worker looks silent
local max_crashes, judge_workers = args.max_crashes, args.judge_workers
allow_when_full()

-- Format version 1 kept no list of tenants, and named its queues after them.
for _, queue in ipairs(redis.call('SMEMBERS', RQ_QUEUES)) do
  local tenant = queue:match('^rq:queue:([^:]+)$')
  if tenant and redis.call('EXISTS', index_key(tenant)) == 1 then redis.call('SADD', TENANTS, tenant) end
end

local released, findings = {}, {}
local holders = judge_workers and redis.call('HGETALL', RUNNING) or {}
for i = 1, #holders, 2 do
  if not is_held(holders[i + 1]) then released[#released + 1] = release(holders[i], true, max_crashes) or nil end
end

for _, tenant in ipairs(tenants()) do
  local queued, known, strays = redis.call('ZRANGE', index_key(tenant) .. ':queued', 0, -1), {}, {}
  if #queued > 0 then
    for _, id in ipairs(redis.call('LRANGE', RQ_QUEUE .. tenant, 0, -1)) do known[id] = true end
    for _, execution in ipairs(redis.call('ZRANGEBYSCORE', RQ_STARTED .. tenant, now() / 1000, '+inf')) do
      known[execution:match('^[^:]*')] = true
    end
    for _, id in ipairs(queued) do
      if not known[id] then strays[#strays + 1] = id end
    end
  end
  local timed_out = judge_workers and redis.call('ZCOUNT', RQ_STARTED .. tenant, 0, now() / 1000) or 0
  findings[#findings + 1] = {tenant, timed_out, strays}
end
return {now(), released, findings}
