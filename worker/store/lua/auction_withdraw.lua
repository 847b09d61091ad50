-- Withdraw a standing bid. It stays in the list, where a snapshot that began earlier still finds it.
local key, _, name, idempotency, fingerprint = unpack(ARGV)

local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier then return {'withdrawn'} end

local status = redis.call('HGET', key, 'status')
if not status then return {'no_auction'} end
if status == 'closed' then return {'closed'} end
local position = redis.call('HGET', key .. ':ids', name)
if not position or tonumber(position) >= accepted_bids(key) or redis.call('ZSCORE', key .. ':withdrawn', position) then
  return {'no_bid'}
end

local entry = redis.call('LINDEX', key .. ':bids', position)
local bid = cjson.decode(entry)
-- A bidder must be able to step back even when Redis is full.
allow_when_full()
if idempotency ~= '' then redis.call('SADD', key .. ':keys', idempotency) end
redis.call('ZADD', key .. ':withdrawn', position, position)
remember(idempotency, fingerprint, position)

local items, bidders = uncount_bid(key, bid)
local own_bidders = bid.bidder == cjson.null and 1 or 0
for name, fewer in pairs({bids = 1, bytes = #entry, items = items, bidders = bidders, own_bidders = own_bidders}) do
  if fewer > 0 then redis.call('HINCRBY', key, name, -fewer) end
end
return {'withdrawn'}
