-- A bidder's standing bids: the one with an id, or else a page from one of its own numbers on.
-- Each comes as its number, its JSON and the invitation that it was sent with. That of an earlier round, which
-- keys have seen, comes as if sent with the owner's.
--   owner   the `bidder`, its `invitation`, and the `prefix` of its ids
--   bid_id  optional: the bid to find
--   first   for a page: the number to begin at
--   count   for a page: how many
local own, length, found = own_bids(args.owner.bidder), accepted_bids(), {}
local positions = args.bid_id and {own_position(args.owner, args.bid_id) or nil}
  or redis.call('ZRANGEBYSCORE', own, args.first, '+inf', 'LIMIT', 0, args.count)
local round_first = tonumber(redis.call('HGET', key, 'round_first') or 0)
for _, position in ipairs(positions) do
  if tonumber(position) < length then
    found[#found + 1] = {
      tonumber(redis.call('ZSCORE', own, position)),
      redis.call('LINDEX', key .. ':bids', position),
      tonumber(position) < round_first and args.owner.invitation or redis.call('HGET', key .. ':via', position) or '',
    }
  end
end
return {'read', found}
