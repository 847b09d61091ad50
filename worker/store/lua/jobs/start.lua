-- Give a job to the RQ worker that has dequeued it. RQ may deliver a job twice, or after it has ended;
-- this is what lets only one worker hold it. Returns whether this one does.
--   worker
--   job_id
local worker, id = args.worker, args.job_id
local key, worker_key = job_key(id), RQ_WORKER .. worker
local tenant, holder, held_as = unpack(redis.call('HMGET', key, 'tenant', 'worker', 'execution'))
if not tenant then return false end

local execution, latest = false, 0
for _, entry in ipairs(redis.call('SMEMBERS', worker_key .. ':executions')) do
  local deadline = entry:sub(1, #id) == id and tonumber(redis.call('ZSCORE', RQ_STARTED .. tenant, entry))
  if deadline and deadline > latest then execution, latest = entry, deadline end
end
if not execution then return false end
-- The reply to an earlier call was lost.
if execution == held_as and redis.call('HGET', key, 'status') == 'running' then return true end

allow_when_full()
local max_crashes = tonumber(redis.call('HGET', worker_key, 'max_crashes') or DEFAULT_MAX_CRASHES)
release(worker, true, max_crashes)
if holder and not is_held(id) then release(holder, true, max_crashes) end
if redis.call('HGET', key, 'status') ~= 'queued' then return false end

-- RQ set this deadline by the worker's clock, which may be behind.
redis.call('ZADD', RQ_STARTED .. tenant, 'GT', (now() + redis.call('PTTL', worker_key)) / 1000, execution)
redis.call('HSET', RUNNING, worker, id)
redis.call('HSET', key, 'worker', worker, 'execution', execution, 'started_at', now())
set_status(id, 'running')
redis.call('HSET', SERVED, tenant, redis.call('INCR', SERVED .. ':turn'))
if redis.call('HINCRBY', key, 'attempts', 1) == 1 then
  observe('wait', now() - redis.call('HGET', key, 'created_at'))
end
return true
