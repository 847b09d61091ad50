-- Withdraw a standing bid. It stays in the list, where a snapshot that began earlier still finds it.
local key, _, name, idempotency, fingerprint = unpack(ARGV)

local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier then return {'withdrawn'} end

local status = redis.call('HGET', key, 'status')
if not status then return {'no_auction'} end
if status == 'closed' then return {'closed'} end
local position = redis.call('HGET', key .. ':ids', name)
if not position or redis.call('ZSCORE', key .. ':withdrawn', position) then return {'no_bid'} end

local function uncount(counts, member)
  if redis.call('HINCRBY', counts, member, -1) == 0 then redis.call('HDEL', counts, member) end
end

local entry = redis.call('LINDEX', key .. ':bids', position)
local bid = cjson.decode(entry)
redis.call('ZADD', key .. ':withdrawn', position, position)
-- `items` is a list of names, or a map from names to units.
for at, value in pairs(bid.items) do uncount(key .. ':items', type(at) == 'string' and at or value) end
if bid.bidder == cjson.null then
  redis.call('HINCRBY', key, 'own_bidders', -1)
else
  uncount(key .. ':bidders', bid.bidder)
end
redis.call('HINCRBY', key, 'bids', -1)
redis.call('HINCRBY', key, 'bytes', -#entry)
redis.call('HSET', key, 'items', redis.call('HLEN', key .. ':items'),
  'bidders', redis.call('HGET', key, 'own_bidders') + redis.call('HLEN', key .. ':bidders'))

remember(idempotency, fingerprint, position)
if idempotency ~= '' then redis.call('SADD', key .. ':keys', idempotency) end
return {'withdrawn'}
