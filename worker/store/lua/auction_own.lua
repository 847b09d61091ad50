-- A bidder's standing bids: the one with an id, or else a page from one of its own numbers on.
-- Each comes as its number, its JSON and the invitation that it was sent with.
local key, _, bidder, prefix, name, from, count = unpack(ARGV)
local own, length, found = own_bids(key, bidder), accepted_bids(key), {}
local positions = name ~= '' and {own_position(key, bidder, prefix, name) or nil}
  or redis.call('ZRANGEBYSCORE', own, from, '+inf', 'LIMIT', 0, count)
for _, position in ipairs(positions) do
  if tonumber(position) < length then
    found[#found + 1] = {
      tonumber(redis.call('ZSCORE', own, position)),
      redis.call('LINDEX', key .. ':bids', position),
      redis.call('HGET', key .. ':via', position) or '',
    }
  end
end
return {'read', found}
