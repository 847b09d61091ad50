-- An auction's record, if it is this tenant's.
local key, _, tenant = unpack(ARGV)
if redis.call('HGET', key, 'tenant') ~= tenant then return {'no_auction'} end
status_now(key)
return {'read', redis.call('HGETALL', key)}
