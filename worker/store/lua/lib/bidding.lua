-- Rounds and live bidding: bids that bind, and a deadline that moves.

local LAST_HEARTBEAT = 'bidpack:api:last'   -- when any API process last sent one
local OUTAGES = 'bidpack:api:outages'       -- sorted set: when an outage began, by when it ended
local MS_AFTER_AN_OUTAGE = 30000

local function is_live(key) return redis.call('HEXISTS', key, 'extend_ms') == 1 end

local function binds(key) return is_live(key) or redis.call('HEXISTS', key, 'round') == 1 end

local function move_deadline(key, deadline)
  local id, tenant = unpack(redis.call('HMGET', key, 'id', 'tenant'))
  redis.call('HSET', key, 'closes_at', deadline, 'extended', 1)
  redis.call('ZADD', auctions_index(tenant) .. ':deadlines', deadline, id)
end

local function extend(key, deadline, at, cause)
  move_deadline(key, deadline)
  write_log(key, 'extend', '', {at = at, closes_at = deadline, cause = cause})
  announce(redis.call('HGET', key, 'id'))
end

local function extend_for_bid(key, at)
  local status, deadline, extension = unpack(redis.call('HMGET', key, 'status', 'closes_at', 'extend_ms'))
  if status == 'open' and deadline and extension and at + extension > tonumber(deadline) then
    extend(key, at + extension, at)
  end
end

-- Returns whether the service was down at the deadline, which has then moved.
local function extend_for_outage(key, deadline)
  local began, ended = unpack(redis.call('ZRANGEBYSCORE', OUTAGES, deadline, '+inf', 'WITHSCORES', 'LIMIT', 0, 1))
  if not began or tonumber(began) > deadline then return false end
  allow_when_full()
  local extension = math.max(tonumber(redis.call('HGET', key, 'extend_ms')), MS_AFTER_AN_OUTAGE)
  extend(key, ended + extension, tonumber(ended), 'The service was down at the deadline.')
  return true
end

local function bundle_name(bid)
  local names = {}
  for at, value in pairs(bid.items) do names[#names + 1] = type(at) == 'string' and at or value end
  table.sort(names)
  return cjson.encode(names)
end

-- Whether bids have come that the check of these entries did not see, and that could change its verdict.
-- `seen` has the `length` of the list of bids, whether `rivals` mattered, and for a bidder its `own` count.
local function is_check_outdated(key, seen, entries, bidder)
  if not seen then return false end
  if bidder and tonumber(redis.call('HGET', key .. ':invited', bidder)) ~= seen.own then return true end
  local length = tonumber(redis.call('HGET', key, 'length'))
  if not seen.rivals or length == seen.length then return false end
  local wanted = {}
  for _, entry in ipairs(entries) do wanted[bundle_name(cjson.decode(entry))] = true end
  for _, entry in ipairs(redis.call('LRANGE', key .. ':bids', seen.length, length - 1)) do
    if wanted[bundle_name(cjson.decode(entry))] then return true end
  end
  return false
end
