-- The keys of jobs, and the steps that move a job's record between states.
-- worker/store/scripts.py defines the RQ_ names and the other constants that are not defined here.

local TENANTS = 'bidpack:tenants'   -- set: tenants that have had a job
local RUNNING = 'bidpack:running'   -- hash: worker -> the job that it alone may write to
local SERVED = 'bidpack:served'     -- hash: tenant -> the turn at which a job of its last started
local METRICS = 'bidpack:metrics'
local MAX_HISTORY = 2000

local function index_key(tenant) return 'bidpack:tenant:' .. tenant .. ':jobs' end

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

-- An explanation is queued and run as a job, but is not shown as one.
local function is_explanation(id) return redis.call('HEXISTS', job_key(id), 'explains') == 1 end

local function is_job_of(tenant, id)
  return redis.call('HGET', job_key(id), 'tenant') == tenant and not is_explanation(id)
end

-- Why a new job of so many bytes is refused, if it is. `admission` has the tenant's `max_queued` and `quota`.
local function refuse_job(tenant, bytes, admission)
  if redis.call('ZCARD', index_key(tenant) .. ':queued') >= admission.max_queued then return 'queue_full' end
  return not has_room(tenant, bytes, admission.quota) and 'over_quota'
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
  if status == 'queued' or status == 'running' or not is_explanation(id) then
    redis.call('ZADD', index .. ':' .. status, job[2], id)
  end
  redis.call('HSET', job_key(id), 'status', status)
  if job[3] then redis.call('ZREM', index .. ':' .. job[3], id) end
  announce(id)
end

-- Store the record of the job `args.job_id` as queued. Returns its place among its tenant's jobs.
local function create_job()
  local sequence = redis.call('INCR', index_key(args.tenant) .. ':sequence')
  redis.call('SADD', TENANTS, args.tenant)
  redis.call('HSET', job_key(args.job_id), 'version', FORMAT_VERSION, 'id', args.job_id, 'tenant', args.tenant,
    'sequence', sequence, 'description', args.description, 'created_at', now(), 'attempts', 0,
    'allowed_ms', args.allowed_ms, 'idempotency', args.idempotency.redis_key)
  set_status(args.job_id, 'queued')
  return sequence
end

-- Only now may a retry be told of the job: whatever fails from here on, the sweep finds it.
local function enqueue_job(bytes)
  remember_answer(args.job_id)
  charge(job_key(args.job_id), bytes)
  redis.call('HINCRBY', METRICS, 'accepted', 1)
  run_commands()
end

local function holds(worker, id)
  return redis.call('HGET', RUNNING, worker) == id and redis.call('HGET', job_key(id), 'status') == 'running'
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

-- The key of the auction that has published this job as its award, now or earlier.
local function publisher_of(id)
  local auction = redis.call('HGET', job_key(id), 'auction')
  auction = auction and auction_key(auction)
  local is_published = auction and (redis.call('HGET', auction, 'award_job_id') == id
    or redis.call('SISMEMBER', auction .. ':published', id) == 1)
  return is_published and auction
end

-- An auction's award lasts as long as the auction, so that takes over the record and documents of its job.
local function hand_over_to_auction(id, bytes)
  local auction = publisher_of(id)
  if not auction or redis.call('HGET', auction, 'award_job_id') ~= id then return end
  redis.call('RENAME', job_key(id), auction .. ':award_job')
  redis.call('RENAME', job_key(id) .. ':data', auction .. ':award_job:data')
  redis.call('HINCRBY', auction, 'award_bytes', bytes)
  charge(auction, bytes)
end

local function remove_job(id)
  local key = job_key(id)
  local tenant, status, idempotency, auction, explains =
    unpack(redis.call('HMGET', key, 'tenant', 'status', 'idempotency', 'auction', 'explains'))
  if not tenant then return end
  for _, explanation in ipairs(redis.call('SMEMBERS', key .. ':explanations')) do remove_job(explanation) end
  if explains then redis.call('SREM', job_key(explains) .. ':explanations', id) end
  drop_holder(id)
  remove_from_rq(id, tenant)
  local bytes = tonumber(redis.call('HGET', key, 'charged') or 0)
  refund(key)
  redis.call('ZREM', index_key(tenant), id)
  redis.call('ZREM', index_key(tenant) .. ':' .. status, id)
  if auction then redis.call('ZREM', index_key(tenant) .. ':auction:' .. auction, id) end
  redis.call('ZREM', ENDED, id)
  if idempotency ~= '' then redis.call('DEL', idempotency) end
  hand_over_to_auction(id, bytes)
  redis.call('UNLINK', key, key .. ':data', key .. ':history')
  announce(id)
end

-- Each of `points` is a JSON text.
local function record_progress(id, points)
  local history = job_key(id) .. ':history'
  for _, point in ipairs(points) do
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

-- What an auction's feedback is to be of: live its revision, and else its round.
local function feedback_subject(auction)
  local round, revision = unpack(redis.call('HMGET', auction, 'round', 'revision'))
  return round or revision or '0'
end
