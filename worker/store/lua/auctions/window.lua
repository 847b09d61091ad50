-- The bids from one position to another, and the positions among them that are withdrawn.
-- A script, because a full Redis 7 refuses even a transaction that only reads.
--   first
--   last
local first, last = args.first, math.min(args.last, accepted_bids() - 1)
if last < first then return {'read', {}, {}} end
return {
  'read',
  redis.call('LRANGE', key .. ':bids', first, last),
  redis.call('ZRANGEBYSCORE', key .. ':withdrawn', first, last),
}
