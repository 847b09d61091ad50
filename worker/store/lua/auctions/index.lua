-- Index some of the bids that were entered for a bidder before it was invited.
-- Returns the position at which to go on, or false once all its bids are indexed.
--   bidder
--   first   the position to begin at
local own, missing = own_bids(args.bidder), {}
if redis.call('ZCARD', own) >= tonumber(redis.call('HGET', key .. ':bidders', args.bidder) or 0) then return {false} end
local entries = redis.call('LRANGE', key .. ':bids', args.first, args.first + AT_ONCE - 1)
for i, entry in ipairs(entries) do
  local position = whole(args.first + i - 1)
  local is_own = cjson.decode(entry).bidder == args.bidder
  if is_own and not redis.call('ZSCORE', own, position) and not is_withdrawn(position) then
    missing[#missing + 1] = position
  end
end
index_own_bids(args.bidder, missing)
return {#entries == AT_ONCE and args.first + AT_ONCE}
