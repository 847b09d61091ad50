-- When the award was published, and what it gives one bidder.
local key, _, bidder = unpack(ARGV)
return {'read', redis.call('HGET', key, 'awarded_at'), redis.call('HGET', key .. ':award', bidder)}
