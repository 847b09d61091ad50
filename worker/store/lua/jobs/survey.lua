-- What a worker needs to know: the time, the tenants, those it is to serve now in order of their claim,
-- whether RQ has it on its books, and the job that it holds. Changes nothing.
--   worker
local worker = args.worker

-- First the tenant with the fewest running jobs; among equals, the one served longest ago.
local names, running, served = tenants(), {}, {}
for _, name in ipairs(names) do
  running[name] = redis.call('ZCARD', index_key(name) .. ':running')
  served[name] = tonumber(redis.call('HGET', SERVED, name) or 0)
end
table.sort(names, function(a, b)
  if running[a] ~= running[b] then return running[a] < running[b] end
  return served[a] < served[b]
end)

local function every_worker_is_busy()
  for _, name in ipairs(regular_workers()) do
    if redis.call('HEXISTS', RUNNING, name) == 0 then return false end
  end
  return redis.call('HLEN', RUNNING) > 0
end

-- A spare serves only a tenant that other tenants' jobs shut out.
local due = names
if is_spare(worker) then
  due = {}
  for _, name in ipairs(every_worker_is_busy() and names or {}) do
    if running[name] == 0 then due[#due + 1] = name end
  end
end

local id = redis.call('HGET', RUNNING, worker)
return {
  now(), names, due,
  redis.call('HEXISTS', RQ_WORKER .. worker, 'birth') * redis.call('SISMEMBER', RQ_WORKERS, RQ_WORKER .. worker),
  id and redis.call('HMGET', job_key(id), 'tenant', 'execution', 'started_at', 'allowed_ms') or {},
}
