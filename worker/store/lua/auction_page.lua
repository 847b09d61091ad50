-- Records from one of a tenant's indexes of auctions, newest first, below a sequence number.
local index, below, count = unpack(ARGV)
local records = {}
for i, id in ipairs(redis.call('ZREVRANGEBYSCORE', index, below, '-inf', 'LIMIT', 0, count)) do
  records[i] = redis.call('HGETALL', 'bidpack:auction:' .. id)
end
return records
