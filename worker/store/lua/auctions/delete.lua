-- Remove an auction with its bids and idempotency keys. Its jobs hold their own copies, and stay.
local status, tenant = unpack(redis.call('HMGET', key, 'status', 'tenant'))
if not status then return {'no_auction'} end
local id, index = args.auction_id, auctions_index(tenant)
allow_when_full()
-- The record goes last, so that a delete that fails halfway can be repeated.
for _, idempotency in ipairs(redis.call('SMEMBERS', key .. ':keys')) do redis.call('DEL', idempotency) end
redis.call('ZREM', index, id)
redis.call('ZREM', index .. ':' .. status, id)
redis.call('ZREM', index .. ':deadlines', id)
for _, record in ipairs(redis.call('HVALS', key .. ':invitations')) do
  redis.call('UNLINK', own_bids(cjson.decode(record).bidder))
end
refund(key)
for _, part in ipairs({
  ':invitations', ':invited', ':via', ':sent', ':pace', ':receipts', ':award', ':log',
  ':listed', ':bids', ':withdrawn', ':ids', ':reused', ':bidders', ':items', ':keys', '',
}) do
  redis.call('UNLINK', key .. part)
end
return {'done'}
