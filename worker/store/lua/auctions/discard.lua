-- Take back some bids of a batch that will not be completed: the caller's own, or one whose sender fell
-- silent. Returns whether more are left.
--   token  optional: that of the caller's own batch
local BYTES_AT_ONCE = 100000
local status, length, batch, deadline = unpack(redis.call('HMGET', key, 'status', 'length', 'batch', 'batch_until'))
if not length then return {false} end
allow_when_full()
if not status then
  for _, suffix in ipairs(DRAFT_KEYS) do redis.call('UNLINK', key .. suffix) end
  return {false}
end
if batch ~= args.token and batch ~= '' and tonumber(deadline) > now() then return {false} end

redis.call('HSET', key, 'batch', '')
local left, bytes = redis.call('LLEN', key .. ':bids') - length, 0
while left > 0 and bytes < BYTES_AT_ONCE do
  local entry = redis.call('RPOP', key .. ':bids')
  local bid = cjson.decode(entry)
  local before = redis.call('HGET', key .. ':reused', bid.id)
  if before then redis.call('HSET', key .. ':ids', bid.id, before) else redis.call('HDEL', key .. ':ids', bid.id) end
  for _, item in ipairs(items_of(bid)) do uncount(key .. ':items', item, 1) end
  if bid.bidder ~= cjson.null then
    uncount(key .. ':bidders', bid.bidder, 1)
    redis.call('ZREM', own_bids(bid.bidder), whole(length + left - 1))
  end
  left, bytes = left - 1, bytes + #entry
end
if left > 0 then return {true} end
redis.call('UNLINK', key .. ':reused')
redis.call('HSET', key, 'items', redis.call('HLEN', key .. ':items'),
  'bidders', redis.call('HGET', key, 'own_bidders') + redis.call('HLEN', key .. ':bidders'))
return {false}
