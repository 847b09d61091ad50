-- Index some of the bids that were entered for a bidder before it was invited.
-- Returns where to go on, or false once all its bids are indexed.
local key, _, bidder, from = unpack(ARGV)
local AT_ONCE, own = 2000, own_bids(key, bidder)
if redis.call('ZCARD', own) >= tonumber(redis.call('HGET', key .. ':bidders', bidder) or 0) then return {false} end
local entries = redis.call('LRANGE', key .. ':bids', from, from + AT_ONCE - 1)
for i, entry in ipairs(entries) do
  local position = string.format('%d', from + i - 1)
  if cjson.decode(entry).bidder == bidder and not redis.call('ZSCORE', own, position)
    and not redis.call('ZSCORE', key .. ':withdrawn', position) then
    note_own_bid(key, bidder, position)
  end
end
return {#entries == AT_ONCE and from + AT_ONCE}
