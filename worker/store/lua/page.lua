-- Records from one of a tenant's indexes, newest first, below a sequence number.
local tenant, subset, below, count = unpack(ARGV)
local index = subset == '' and index_key(tenant) or index_key(tenant) .. ':' .. subset
local records = {}
for i, id in ipairs(redis.call('ZREVRANGEBYSCORE', index, below, '-inf', 'LIMIT', 0, count)) do
  records[i] = redis.call('HGETALL', job_key(id))
end
return records
