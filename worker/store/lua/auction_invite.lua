-- Store an invitation. From now on its bidder's bids are indexed as they come.
local key, _, actor, invitation, bidder, digest, most, quota, version = unpack(ARGV)
local status, time = status_now(key)
if not status then return {'no_auction'} end
if redis.call('HLEN', key .. ':invitations') >= tonumber(most) then return {'full'} end
if not has_room(redis.call('HGET', key, 'tenant'), RECORD_BYTES, quota) then return {'over_quota'} end

local record = cjson.encode({id = invitation, bidder = bidder, digest = digest, created_at = time})
-- An older release would delete the auction and leave these behind.
redis.call('HSET', key, 'version', version)
redis.call('HSETNX', key .. ':invited', bidder, 0)
redis.call('HSET', key .. ':invitations', invitation, record)
write_log(key, 'invite', actor, {at = time, bidder = bidder, invitation = invitation})
charge(key, RECORD_BYTES)
return {'done', record}
