-- The start of every auction script, after common.lua.

-- Bids past this position belong to a batch that is not complete. Format version 1 has no `length`.
local function accepted_bids(key)
  return tonumber(redis.call('HGET', key, 'length') or redis.call('LLEN', key .. ':bids'))
end

-- Take a bid out of its items' and its bidder's counts. Returns how many of each are left with no bid.
local function uncount_bid(key, bid)
  local function uncount(counts, member)
    return redis.call('HINCRBY', counts, member, -1) == 0 and redis.call('HDEL', counts, member) or 0
  end
  local items = 0
  -- `items` is a list of names, or a map from names to units.
  for at, value in pairs(bid.items) do
    items = items + uncount(key .. ':items', type(at) == 'string' and at or value)
  end
  return items, bid.bidder == cjson.null and 1 or uncount(key .. ':bidders', bid.bidder)
end

