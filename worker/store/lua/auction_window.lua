-- The bids from one position to another, and the positions among them that are withdrawn.
-- A script, because a full Redis 7 refuses even a transaction that only reads.
local key, _, first, last = unpack(ARGV)
last = math.min(last, accepted_bids(key) - 1)
if last < tonumber(first) then return {'read', {}, {}} end
return {
  'read',
  redis.call('LRANGE', key .. ':bids', first, last),
  redis.call('ZRANGEBYSCORE', key .. ':withdrawn', first, last),
}
