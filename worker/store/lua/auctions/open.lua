-- Open the auction whose draft is complete, or find the one that this idempotency key has opened already.
--   token      of the draft's batch
--   tenant
--   setup      JSON
--   catalogue  gzipped JSON
--   closes_at  optional: the deadline
--   extend_ms  only for a live auction: how long after a bid it closes at the earliest
--   currency   optional: the one that bids are to be in
--   quota      the tenant's
--   idempotency
--   actor      the key's id
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then return {'opened', redis.call('HGETALL', earlier)} end
local time, bytes = now(), #args.setup + #args.catalogue
local token, batch_charge = unpack(redis.call('HMGET', key, 'batch', 'batch_charge'))
if token ~= args.token then return {'busy'} end
if args.closes_at and args.closes_at <= time then return {'past', time} end
if not has_room(args.tenant, batch_charge + bytes, args.quota) then return {'over_quota'} end

local id, index = args.auction_id, auctions_index(args.tenant)
local sequence = redis.call('INCR', index .. ':sequence')
for _, suffix in ipairs(DRAFT_KEYS) do redis.call('PERSIST', key .. suffix) end
redis.call('SET', key .. ':listed', args.catalogue)
redis.call('HSET', key, 'id', id, 'tenant', args.tenant, 'sequence', sequence, 'status', 'open',
  'terms', args.setup, 'created_at', time)
if args.currency then redis.call('HSET', key, 'currency', args.currency) end
if args.closes_at then
  redis.call('HSET', key, 'closes_at', args.closes_at)
  redis.call('ZADD', index .. ':deadlines', args.closes_at, id)
end
redis.call('ZADD', index, sequence, id)
redis.call('ZADD', index .. ':open', sequence, id)
charge(key, bytes)
write_log(key, 'open', args.actor, {at = time})
commit_batch(args.actor, time)
if args.extend_ms then redis.call('HSET', key, 'extend_ms', args.extend_ms) end
remember_with_auction(key)
return {'opened', redis.call('HGETALL', key)}
