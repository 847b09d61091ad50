-- Close an auction. Closing it again changes nothing.
local key, id, index = unpack(ARGV)
local stored = redis.call('HMGET', key, 'status', 'sequence')
if not stored[1] then return {'no_auction'} end
if stored[1] == 'open' then
  -- A deadline holds even when Redis is full.
  allow_when_full()
  redis.call('HSET', key, 'status', 'closed', 'closed_at', now())
  redis.call('ZREM', index .. ':open', id)
  redis.call('ZADD', index .. ':closed', stored[2], id)
end
return {'done', redis.call('HGETALL', key)}
