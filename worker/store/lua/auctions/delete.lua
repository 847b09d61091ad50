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
for _, job in ipairs(redis.call('SMEMBERS', key .. ':published')) do
  local finished_at = redis.call('HGET', job_key(job), 'finished_at')
  if finished_at then redis.call('ZADD', ENDED, finished_at, job) end
end
refund(key)
for _, part in ipairs({
  ':invitations', ':invited', ':via', ':sent', ':pace', ':receipts', ':award', ':log',
  ':award_job', ':award_job:data', ':published', ':arrivals', ':senders', ':refusals', ':refusal_counts',
  ':amendments', ':announced', ':misfits', ':received', ':bidder_terms',
  ':rounds', ':feedback', ':provisional', ':prices',
  ':listed', ':bids', ':withdrawn', ':ids', ':reused', ':bidders', ':items', ':keys', '',
}) do
  redis.call('UNLINK', key .. part)
end
return {'done'}
