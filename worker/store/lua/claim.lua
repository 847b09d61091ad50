-- Give a worker the next job. Leaving the queue and gaining a lease are one step.
local worker, lease_ms = ARGV[1], tonumber(ARGV[2])

-- The reply to an earlier claim was lost.
local held = redis.call('HGET', RUNNING, worker)
if held then return held end

local function is_spare(name) return name:sub(-#SPARE) == SPARE end

local function a_regular_worker_is_idle()
  for _, name in ipairs(redis.call('ZRANGEBYSCORE', LEASES, now(), '+inf')) do
    if not is_spare(name) and redis.call('HEXISTS', RUNNING, name) == 0 then return true end
  end
  return false
end

-- The tenant with the fewest running jobs; among equals, the one served longest ago.
local tenant, fewest, oldest = nil, math.huge, math.huge
for _, name in ipairs(redis.call('SMEMBERS', WAITING)) do
  local running = redis.call('ZCARD', index_key(name) .. ':running')
  local served = tonumber(redis.call('HGET', SERVED, name) or 0)
  if running < fewest or (running == fewest and served < oldest) then
    tenant, fewest, oldest = name, running, served
  end
end
if not tenant then
  redis.call('DEL', DOORBELL)
  return false
end

-- A spare serves only a tenant that other tenants' jobs shut out.
if is_spare(worker) and (fewest > 0 or redis.call('HLEN', RUNNING) == 0 or a_regular_worker_is_idle()) then
  return false
end

allow_when_full()
local id = redis.call('LINDEX', RQ_QUEUE .. tenant, 0)
if not id then
  redis.call('SREM', WAITING, tenant)
  return false
end
withdraw(id)
redis.call('HSET', SERVED, tenant, redis.call('INCR', SERVED .. ':turn'))
redis.call('HSET', RUNNING, worker, id)
redis.call('ZADD', LEASES, now() + lease_ms, worker)
redis.call('HSET', job_key(id), 'worker', worker, 'started_at', now())
if redis.call('HINCRBY', job_key(id), 'attempts', 1) == 1 then
  observe('wait', now() - redis.call('HGET', job_key(id), 'created_at'))
end
set_status(id, 'running')
return id
