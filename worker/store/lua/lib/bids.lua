-- Finding and withdrawing the bids of the auction at `key`.

local AT_ONCE = 2000   -- arguments, of which `unpack` takes no more than 8,000

local function whole(number) return string.format('%d', number) end

-- One command for a long list of arguments, or of pairs.
local function call_for_all(command, target, arguments)
  for from = 1, #arguments, AT_ONCE do
    redis.call(command, target, unpack(arguments, from, math.min(from + AT_ONCE - 1, #arguments)))
  end
end

local function interleaved(firsts, seconds)
  local flat = {}
  for i, first in ipairs(firsts) do flat[2 * i - 1], flat[2 * i] = first, seconds[i] end
  return flat
end

-- Bids past this position belong to a batch that is not complete. Format version 1 has no `length`.
local function accepted_bids()
  return tonumber(redis.call('HGET', key, 'length') or redis.call('LLEN', key .. ':bids'))
end

local function is_withdrawn(position) return redis.call('ZSCORE', key .. ':withdrawn', position) end

-- A bid's `items` is a list of names, or a map from names to units.
local function items_of(bid)
  local names = {}
  for at, value in pairs(bid.items) do names[#names + 1] = type(at) == 'string' and at or value end
  return names
end

-- Returns 1 if that leaves the item or bidder with no bid, and 0 if not.
local function uncount(counts, member, bids)
  return redis.call('HINCRBY', counts, member, -bids) == 0 and redis.call('HDEL', counts, member) or 0
end

local function own_bids(bidder) return key .. ':own:' .. redis.sha1hex(bidder) end

-- Give these bids their bidder's next numbers.
local function index_own_bids(bidder, positions)
  local before, numbers = redis.call('HINCRBY', key .. ':invited', bidder, #positions) - #positions, {}
  for i = 1, #positions do numbers[i] = whole(before + i) end
  call_for_all('ZADD', own_bids(bidder), interleaved(numbers, positions))
end

local function is_position(name) return name:match('^%d+$') or name:match('^%d+%-%d+$') end

-- The position of a bidder's standing bid, by the id that worker/store/own_bids.py shows or the one it gave.
-- `owner` has the `bidder`, and the `prefix` of its ids.
local function own_position(owner, name)
  local own, length = own_bids(owner.bidder), accepted_bids()
  local function if_own(position)
    return position and tonumber(position) < length and redis.call('ZSCORE', own, position) and position
  end
  local number = name:match('^entered%-(%d+)$')
  local entered = number and #number < 15 and if_own(redis.call('ZRANGEBYSCORE', own, number, number)[1])
  if entered and is_position(cjson.decode(redis.call('LINDEX', key .. ':bids', entered)).id) then return entered end
  return not is_position(name) and if_own(redis.call('HGET', key .. ':ids', name))
    or if_own(redis.call('HGET', key .. ':ids', owner.prefix .. name))
end

-- Withdraw standing bids of one bidder. They stay in the list, for the log and for a snapshot that has begun.
local function withdraw_bids(positions, actor, at, cause)
  local fewer, wanted, bidder = {bids = #positions, bytes = 0, items = 0, bidders = 0, own_bidders = 0}, {}, nil
  for _, position in ipairs(positions) do
    local entry = redis.call('LINDEX', key .. ':bids', position)
    local bid = cjson.decode(entry)
    for _, item in ipairs(items_of(bid)) do wanted[item] = (wanted[item] or 0) + 1 end
    bidder, fewer.bytes = bid.bidder ~= cjson.null and bid.bidder or nil, fewer.bytes + #entry
  end
  call_for_all('ZADD', key .. ':withdrawn', interleaved(positions, positions))
  if bidder then call_for_all('ZREM', own_bids(bidder), positions) end
  for item, bids in pairs(wanted) do fewer.items = fewer.items + uncount(key .. ':items', item, bids) end
  fewer.own_bidders = bidder and 0 or #positions
  fewer.bidders = bidder and uncount(key .. ':bidders', bidder, #positions) or #positions
  for name, number in pairs(fewer) do
    if number > 0 then redis.call('HINCRBY', key, name, -number) end
  end
  redis.call('HINCRBY', key, 'revision', 1)
  write_log(key, 'withdraw', actor, {at = at, bidder = bidder, positions = positions, cause = cause})
end
