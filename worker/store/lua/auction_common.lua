-- The start of every auction script, after common.lua.

-- Bids past this position belong to a batch that is not complete. Format version 1 has no `length`.
local function accepted_bids(key)
  return tonumber(redis.call('HGET', key, 'length') or redis.call('LLEN', key .. ':bids'))
end

-- Returns 1 if that leaves the item or bidder with no bid, and 0 if not.
local function uncount(counts, member, bids)
  return redis.call('HINCRBY', counts, member, -bids) == 0 and redis.call('HDEL', counts, member) or 0
end

-- A bid's `items` is a list of names, or a map from names to units.
local function items_of(bid)
  local names = {}
  for at, value in pairs(bid.items) do names[#names + 1] = type(at) == 'string' and at or value end
  return names
end

-- One command for a long list of arguments, or of pairs, in as few calls as `unpack` allows.
local function call_for_all(command, key, arguments)
  for from = 1, #arguments, 4000 do
    redis.call(command, key, unpack(arguments, from, math.min(from + 3999, #arguments)))
  end
end

local function interleaved(firsts, seconds)
  local flat = {}
  for i, first in ipairs(firsts) do flat[2 * i - 1], flat[2 * i] = first, seconds[i] end
  return flat
end

-- `actor` is the id of an API key or an invitation, or empty.
local function write_log(key, action, actor, details)
  details.action, details.key, details.at = action, actor ~= '' and actor or nil, details.at or now()
  local entry = cjson.encode(details)
  redis.call('RPUSH', key .. ':log', entry)
  charge(key, #entry)
end

local function close_auction(key, actor, at)
  local id, tenant, sequence = unpack(redis.call('HMGET', key, 'id', 'tenant', 'sequence'))
  local index = 'bidpack:tenant:' .. tenant .. ':auctions'
  -- A deadline holds even when Redis is full.
  allow_when_full()
  redis.call('HSET', key, 'status', 'closed', 'closed_at', at)
  redis.call('ZREM', index .. ':open', id)
  redis.call('ZREM', index .. ':deadlines', id)
  redis.call('ZADD', index .. ':closed', sequence, id)
  write_log(key, 'close', actor, {at = at})
end

-- The status, and the time at which it held. No process closes an auction: whoever looks first does.
local function status_now(key)
  local status, deadline = unpack(redis.call('HMGET', key, 'status', 'closes_at'))
  local time = now()
  if status ~= 'open' or not deadline or time < tonumber(deadline) then return status, time end
  close_auction(key, '', tonumber(deadline))
  return 'closed', time
end

local function own_bids(key, bidder) return key .. ':own:' .. redis.sha1hex(bidder) end

local function note_own_bid(key, bidder, position)
  redis.call('ZADD', own_bids(key, bidder), redis.call('HINCRBY', key .. ':invited', bidder, 1), position)
end

-- Checked again with each change, since an upload may have begun before its invitation was revoked.
local function is_invited(key, invitation)
  local record = redis.call('HGET', key .. ':invitations', invitation)
  return record and not cjson.decode(record).revoked_at
end

local function is_position(name) return name:match('^%d+$') or name:match('^%d+%-%d+$') end

-- The position of a bidder's standing bid, by the id that worker/store/own_bids.py shows or the one it gave.
local function own_position(key, bidder, prefix, name)
  local own, length = own_bids(key, bidder), accepted_bids(key)
  local function if_own(position)
    return position and tonumber(position) < length and redis.call('ZSCORE', own, position) and position
  end
  local number = name:match('^entered%-(%d+)$')
  local entered = number and #number < 15 and if_own(redis.call('ZRANGEBYSCORE', own, number, number)[1])
  if entered and is_position(cjson.decode(redis.call('LINDEX', key .. ':bids', entered)).id) then return entered end
  return not is_position(name) and if_own(redis.call('HGET', key .. ':ids', name))
    or if_own(redis.call('HGET', key .. ':ids', prefix .. name))
end

-- Withdraw standing bids of one bidder. They stay in the list, for the log and for a snapshot that has begun.
local function withdraw_bids(key, positions, actor, at)
  local fewer, wanted, bidder = {bids = #positions, bytes = 0, items = 0, bidders = 0, own_bidders = 0}, {}, nil
  for _, position in ipairs(positions) do
    local entry = redis.call('LINDEX', key .. ':bids', position)
    local bid = cjson.decode(entry)
    for _, item in ipairs(items_of(bid)) do wanted[item] = (wanted[item] or 0) + 1 end
    bidder, fewer.bytes = bid.bidder ~= cjson.null and bid.bidder or nil, fewer.bytes + #entry
  end
  call_for_all('ZADD', key .. ':withdrawn', interleaved(positions, positions))
  if bidder then call_for_all('ZREM', own_bids(key, bidder), positions) end
  for item, bids in pairs(wanted) do fewer.items = fewer.items + uncount(key .. ':items', item, bids) end
  fewer.own_bidders = bidder and 0 or #positions
  fewer.bidders = bidder and uncount(key .. ':bidders', bidder, #positions) or #positions
  for name, number in pairs(fewer) do
    if number > 0 then redis.call('HINCRBY', key, name, -number) end
  end
  redis.call('HINCRBY', key, 'revision', 1)
  write_log(key, 'withdraw', actor, {at = at, bidder = bidder, positions = positions})
end

