-- Records from one of a tenant's indexes of auctions, newest first, below a sequence number.
local index, deadlines, below, count = unpack(ARGV)
for _, id in ipairs(redis.call('ZRANGEBYSCORE', deadlines, '-inf', now())) do status_now('bidpack:auction:' .. id) end
local records = {}
for i, id in ipairs(redis.call('ZREVRANGEBYSCORE', index, below, '-inf', 'LIMIT', 0, count)) do
  records[i] = redis.call('HGETALL', 'bidpack:auction:' .. id)
end
return records
