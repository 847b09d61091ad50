-- Store an invitation. From now on its bidder's bids are indexed as they come.
--   invitation  its id
--   bidder
--   digest      its token's SHA-256
--   most        how many invitations an auction may have had
--   quota       the tenant's
--   actor       the key's id
local invitation, bidder = args.invitation, args.bidder
local status, time = status_now(key), now()
if not status then return {'no_auction'} end
if redis.call('HLEN', key .. ':invitations') >= args.most then return {'full'} end
if not has_room(redis.call('HGET', key, 'tenant'), RECORD_BYTES, args.quota) then return {'over_quota'} end

local record = cjson.encode({id = invitation, bidder = bidder, digest = args.digest, created_at = time})
-- An older release would delete the auction and leave these behind.
redis.call('HSET', key, 'version', FORMAT_VERSION)
redis.call('HSETNX', key .. ':invited', bidder, 0)
redis.call('HSET', key .. ':invitations', invitation, record)
write_log(key, 'invite', args.actor, {at = time, bidder = bidder, invitation = invitation})
charge(key, RECORD_BYTES)
return {'done', record}
