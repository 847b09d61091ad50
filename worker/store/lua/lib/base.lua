-- The start of every script: its arguments, the clock, idempotency keys and the storage quota.
-- No crash can leave a script half run, but a refused command can: Redis does not roll back. So every check
-- comes before the first write, and nothing is promised before it is stored.

-- The keywords of `run_script` in worker/store/scripts.py. One that is None there is nil here.
local args = cjson.decode(ARGV[1])
for i, name in ipairs(args.blobs) do args[name] = ARGV[i + 1] end

local ENDED = 'bidpack:ended'       -- sorted set: job -> when it ended
local STORAGE = 'bidpack:storage'   -- hash: tenant -> the bytes that count against its quota
local RECORD_BYTES = 1024           -- about what Redis spends on a record beside its documents

local function job_key(id) return 'bidpack:job:' .. id end
local function auction_key(id) return 'bidpack:auction:' .. id end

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

-- Run the `commands` that `run_script` was given. Returns their replies.
local function run_commands()
  local replies, at = {}, #args.blobs + 2
  while ARGV[at] do
    local length = tonumber(ARGV[at])
    replies[#replies + 1] = redis.call(unpack(ARGV, at + 1, at + length)) or false
    at = at + length + 1
  end
  return replies
end

-- `args.idempotency` has the `redis_key` of the request's Idempotency-Key, and the request's `fingerprint`.
-- Returns what an earlier request with that key answered, and whether it was a different request.
local function recall_answer()
  if args.idempotency.redis_key == '' then return false, false end
  local answer, fingerprint = unpack(redis.call('HMGET', args.idempotency.redis_key, 'answer', 'fingerprint'))
  return answer, answer and fingerprint ~= args.idempotency.fingerprint
end

local function remember_answer(answer)
  if args.idempotency.redis_key == '' then return end
  redis.call('HSET', args.idempotency.redis_key, 'answer', answer, 'fingerprint', args.idempotency.fingerprint)
end

-- The storage quota. Ask `has_room` before the first write, and answer 'over_quota' if there is none.
-- `charge` what is stored to its record, a hash with a `tenant`, and `refund` that record before deleting it.
local function has_room(tenant, bytes, quota)
  return quota == 0 or (redis.call('HGET', STORAGE, tenant) or 0) + bytes <= quota
end

local function charge(record, bytes)
  if bytes == 0 then return end
  redis.call('HINCRBY', record, 'charged', bytes)
  redis.call('HINCRBY', STORAGE, redis.call('HGET', record, 'tenant'), bytes)
end

local function refund(record) charge(record, -(redis.call('HGET', record, 'charged') or 0)) end

-- A leaky bucket for each name: an auction's `:pace` holds when it will be empty. Counts one request.
local function keeps_pace(auction, name, per_minute)
  local MINUTE, time = 60000, now()
  local empty_at = math.max(tonumber(redis.call('HGET', auction .. ':pace', name) or 0), time) + MINUTE / per_minute
  if empty_at > time + MINUTE then return false end
  -- A bidder can still read while Redis takes no writes.
  redis.pcall('HSET', auction .. ':pace', name, string.format('%.3f', empty_at))
  return true
end
