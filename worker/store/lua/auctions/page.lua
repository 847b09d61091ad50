-- Records from one of a tenant's indexes of auctions, newest first.
--   tenant
--   status  optional: only those that have it
--   below   where to begin, as a bound on the sequence number
--   count
local index, records = auctions_index(args.tenant), {}
for _, id in ipairs(redis.call('ZRANGEBYSCORE', index .. ':deadlines', '-inf', now())) do status_now(auction_key(id)) end
if args.status then index = index .. ':' .. args.status end
for i, id in ipairs(redis.call('ZREVRANGEBYSCORE', index, args.below, '-inf', 'LIMIT', 0, args.count)) do
  finish_closing(auction_key(id))
  records[i] = redis.call('HGETALL', auction_key(id))
end
return records
