-- The start of every script: the key layout, and the steps that move a job's record between states.
-- No crash can leave a script half run, but a refused command can: Redis does not roll back. So every check
-- comes before the first write, and nothing is promised before it is stored.
-- worker/store/scripts.py defines the RQ_ names and the other constants above this text.

local TENANTS = 'bidpack:tenants'   -- set: tenants that have had a job
local RUNNING = 'bidpack:running'   -- hash: worker -> the job that it alone may write to
local SERVED = 'bidpack:served'     -- hash: tenant -> the turn at which a job of its last started
local ENDED = 'bidpack:ended'       -- sorted set: job -> when it ended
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

-- Waiters also look by themselves, so a refusal must not stop the script.
local function announce(id) redis.pcall('PUBLISH', 'bidpack:changes', id) end

-- Run the commands in ARGV from `at` on, each given as its length and its words. Returns their replies.
local function run_commands(at)
  local replies = {}
  while ARGV[at] do
    replies[#replies + 1] = redis.call(unpack(ARGV, at + 1, at + ARGV[at])) or false
    at = at + ARGV[at] + 1
  end
  return replies
end

-- Format version 1 lists its tenants with queued jobs in `bidpack:waiting`.
local function tenants()
  local names = redis.call('SUNION', TENANTS, 'bidpack:waiting')
  for _, name in ipairs(names) do
    if name == DEFAULT_TENANT then return names end
  end
  names[#names + 1] = DEFAULT_TENANT
  return names
end

local function is_spare(worker) return worker:sub(-#SPARE) == SPARE end

-- The live RQ workers that are bidpack's own, without the spares.
local function regular_workers()
  local names = {}
  for _, key in ipairs(redis.call('SMEMBERS', RQ_WORKERS)) do
    if not is_spare(key) and redis.call('HEXISTS', key, 'max_crashes') == 1 then
      names[#names + 1] = key:sub(#RQ_WORKER + 1)
    end
  end
  return names
end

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

local function refuse_job(tenant, max_queued, bytes, quota)
  if redis.call('ZCARD', index_key(tenant) .. ':queued') >= tonumber(max_queued) then return 'queue_full' end
  return not has_room(tenant, bytes, quota) and 'over_quota'
end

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
  redis.call('ZADD', index .. ':' .. status, job[2], id)
  redis.call('HSET', job_key(id), 'status', status)
  if job[3] then redis.call('ZREM', index .. ':' .. job[3], id) end
  announce(id)
end

-- Whether a running job's worker still sends heartbeats: to RQ, or as format version 1 did.
local function is_held(id)
  local tenant, worker, execution = unpack(redis.call('HMGET', job_key(id), 'tenant', 'worker', 'execution'))
  if not worker then return false end
  if not execution then return tonumber(redis.call('ZSCORE', 'bidpack:leases', worker) or 0) > now() end
  return tonumber(redis.call('ZSCORE', RQ_STARTED .. tenant, execution) or 0) > now() / 1000
end

-- Comes after the new status: a job that is still running must have a holder, or no sweep would find it.
local function drop_holder(id)
  local worker = redis.call('HGET', job_key(id), 'worker')
  if not worker then return end
  redis.call('HDEL', RUNNING, worker)
  redis.call('HDEL', job_key(id), 'worker', 'execution')
end

local function remove_from_rq(id, tenant)
  redis.call('LREM', RQ_QUEUE .. tenant, 0, id)
  redis.call('ZREM', RQ_FINISHED .. tenant, id)
  redis.call('ZREM', RQ_FAILED .. tenant, id)
  redis.call('DEL', RQ_JOB .. id, RQ_RESULTS .. id)
end

local function end_job(id, status)
  local tenant, before = unpack(redis.call('HMGET', job_key(id), 'tenant', 'status'))
  redis.call('HSET', job_key(id), 'finished_at', now())
  set_status(id, status)
  drop_holder(id)
  redis.call('ZADD', ENDED, now(), id)
  redis.call('HINCRBY', METRICS, 'ended:' .. status, 1)
  if before == 'queued' then remove_from_rq(id, tenant) end
end

local function fail_job(id, code, message)
  redis.call('HSET', job_key(id), 'error', cjson.encode({code = code, message = message}))
  end_job(id, 'failed')
end

local function remove_job(id)
  local key = job_key(id)
  local job = redis.call('HMGET', key, 'tenant', 'status', 'idempotency', 'auction')
  drop_holder(id)
  remove_from_rq(id, job[1])
  refund(key)
  redis.call('ZREM', index_key(job[1]), id)
  redis.call('ZREM', index_key(job[1]) .. ':' .. job[2], id)
  if job[4] then redis.call('ZREM', index_key(job[1]) .. ':auction:' .. job[4], id) end
  redis.call('ZREM', ENDED, id)
  if job[3] ~= '' then redis.call('DEL', job[3]) end
  redis.call('UNLINK', key, key .. ':data', key .. ':history')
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

-- Take its job from a worker. The job is queued again, unless it has killed too many; RQ's retry or the sweep
-- then delivers it. Returns the job and its new status.
local function release(worker, crashed, max_crashes)
  local id = redis.call('HGET', RUNNING, worker)
  if not id then return false end
  if redis.call('HGET', job_key(id), 'status') ~= 'running' then
    redis.call('HDEL', RUNNING, worker)
    return false
  end
  local key = job_key(id)
  if crashed then redis.call('HINCRBY', METRICS, 'crashes', 1) end
  if redis.call('HEXISTS', key, 'cancel_requested') == 1 then
    end_job(id, 'cancelled')
  elseif crashed and redis.call('HINCRBY', key, 'crashes', 1) >= max_crashes then
    fail_job(id, 'worker_died', 'The worker died ' .. max_crashes .. ' times while solving this job, ' ..
      'so it is not tried again. The usual cause is a machine with too little memory.')
  else
    set_status(id, 'queued')
    drop_holder(id)
    redis.call('HDEL', key, 'progress', 'started_at')
    redis.call('DEL', key .. ':history')
  end
  return {id, redis.call('HGET', key, 'status')}
end
