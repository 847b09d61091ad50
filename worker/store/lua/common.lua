-- The start of every script: the key layout, and the steps that move a job between states.
-- A script runs as one transaction, so no crash can leave a job half moved.
-- worker/scripts.py defines the RQ_ prefixes, SPARE and BUCKETS above this text.

local LEASES = 'bidpack:leases'     -- sorted set: worker -> when it counts as dead
local RUNNING = 'bidpack:running'   -- hash: worker -> its job
local WAITING = 'bidpack:waiting'   -- set: tenants with queued jobs
local SERVED = 'bidpack:served'     -- hash: tenant -> the turn at which a job of its last started
local ENDED = 'bidpack:ended'       -- sorted set: job -> when it ended
local DOORBELL = 'bidpack:doorbell' -- list that idle workers block on
local METRICS = 'bidpack:metrics'
local STORAGE = 'bidpack:storage'   -- hash: tenant -> the bytes that count against its quota
local MAX_HISTORY = 2000
local RECORD_BYTES = 1024           -- about what Redis spends on a record beside its documents

local function job_key(id) return 'bidpack:job:' .. id end
local function index_key(tenant) return 'bidpack:tenant:' .. tenant .. ':jobs' end

-- Milliseconds on Redis's clock, the only one that every machine shares.
local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

-- A full Redis refuses a script only at its first write, and never refuses DEL.
-- So accepted jobs still end, and space can still be freed.
local function allow_when_full() redis.call('DEL', 'bidpack:nothing') end

local function announce(id) redis.call('PUBLISH', 'bidpack:changes', id) end

-- What an earlier request with this idempotency key answered, and whether it was another request.
local function recall(key, fingerprint)
  if key == '' then return false, false end
  local earlier = redis.call('HMGET', key, 'answer', 'fingerprint')
  return earlier[1], earlier[1] and earlier[2] ~= fingerprint
end

local function remember(key, fingerprint, answer)
  if key ~= '' then redis.call('HSET', key, 'answer', answer, 'fingerprint', fingerprint) end
end

-- The storage quota. Ask `has_room` before the first write, and answer 'over_quota' if there is none.
-- `charge` what is stored to its record, a hash with a `tenant`, and `refund` that record before deleting it.
local function has_room(tenant, bytes, quota)
  return tonumber(quota) == 0 or (redis.call('HGET', STORAGE, tenant) or 0) + bytes <= tonumber(quota)
end

local function charge(record, bytes)
  if bytes == 0 then return end
  redis.call('HINCRBY', record, 'charged', bytes)
  redis.call('HINCRBY', STORAGE, redis.call('HGET', record, 'tenant'), bytes)
end

local function refund(record) charge(record, -(redis.call('HGET', record, 'charged') or 0)) end

local function observe(histogram, milliseconds)
  local seconds, bucket = math.max(milliseconds, 0) / 1000, '+Inf'
  for i = #BUCKETS, 1, -1 do
    if seconds <= tonumber(BUCKETS[i]) then bucket = BUCKETS[i] end
  end
  redis.call('HINCRBY', METRICS, histogram .. ':' .. bucket, 1)
  redis.call('HINCRBY', METRICS, histogram .. ':milliseconds', math.max(milliseconds, 0))
end

local function set_status(id, status)
  local job = redis.call('HMGET', job_key(id), 'tenant', 'sequence', 'status')
  local index = index_key(job[1])
  if job[3] then redis.call('ZREM', index .. ':' .. job[3], id) end
  redis.call('ZADD', index .. ':' .. status, job[2], id)
  redis.call('HSET', job_key(id), 'status', status)
  announce(id)
end

-- `push` is RPUSH for a new job, and LPUSH for one that has already waited its turn.
local function enqueue(id, tenant, push)
  set_status(id, 'queued')
  redis.call(push, RQ_QUEUE .. tenant, id)
  redis.call('SADD', WAITING, tenant)
  if redis.call('LLEN', DOORBELL) < 256 then redis.call('RPUSH', DOORBELL, 1) end
end

-- Take a job out of its queue, or away from its worker.
local function withdraw(id)
  local job = redis.call('HMGET', job_key(id), 'tenant', 'status', 'worker')
  if job[2] == 'queued' then
    redis.call('LREM', RQ_QUEUE .. job[1], 1, id)
    if redis.call('LLEN', RQ_QUEUE .. job[1]) == 0 then redis.call('SREM', WAITING, job[1]) end
  elseif job[2] == 'running' then
    redis.call('HDEL', RUNNING, job[3])
    redis.call('HDEL', job_key(id), 'worker')
  end
end

local function end_job(id, status)
  withdraw(id)
  redis.call('DEL', RQ_JOB .. id)
  redis.call('HSET', job_key(id), 'finished_at', now())
  redis.call('ZADD', ENDED, now(), id)
  redis.call('HINCRBY', METRICS, 'ended:' .. status, 1)
  set_status(id, status)
end

local function fail_job(id, code, message)
  redis.call('HSET', job_key(id), 'error', cjson.encode({code = code, message = message}))
  end_job(id, 'failed')
end

local function remove_job(id)
  local key = job_key(id)
  local job = redis.call('HMGET', key, 'tenant', 'status', 'idempotency', 'auction')
  withdraw(id)
  redis.call('ZREM', index_key(job[1]), id)
  redis.call('ZREM', index_key(job[1]) .. ':' .. job[2], id)
  if job[4] then redis.call('ZREM', index_key(job[1]) .. ':auction:' .. job[4], id) end
  redis.call('ZREM', ENDED, id)
  if job[3] ~= '' then redis.call('DEL', job[3]) end
  redis.call('UNLINK', key, key .. ':data', key .. ':history', RQ_JOB .. id)
  announce(id)
end

-- `points` is a JSON array of progress points, each a JSON text.
local function record_progress(id, points)
  local history = job_key(id) .. ':history'
  for _, point in ipairs(cjson.decode(points)) do
    if redis.call('LLEN', history) < MAX_HISTORY then redis.call('RPUSH', history, point) end
    redis.call('HSET', job_key(id), 'progress', point)
  end
end

-- Forget a worker. Its job goes back to the head of its queue, unless it has killed too many.
-- Returns the job and its new status.
local function release(worker, crashed, max_crashes)
  redis.call('ZREM', LEASES, worker)
  local id = redis.call('HGET', RUNNING, worker)
  if not id then return false end
  local key = job_key(id)
  if crashed then redis.call('HINCRBY', METRICS, 'crashes', 1) end
  if redis.call('HEXISTS', key, 'cancel_requested') == 1 then
    end_job(id, 'cancelled')
  elseif crashed and redis.call('HINCRBY', key, 'crashes', 1) >= max_crashes then
    fail_job(id, 'worker_died', 'The worker died ' .. max_crashes .. ' times while solving this job, ' ..
      'so it is not tried again. The usual cause is a machine with too little memory.')
  else
    withdraw(id)
    redis.call('HDEL', key, 'progress', 'started_at')
    redis.call('DEL', key .. ':history')
    enqueue(id, redis.call('HGET', key, 'tenant'), 'LPUSH')
  end
  return {id, redis.call('HGET', key, 'status')}
end
