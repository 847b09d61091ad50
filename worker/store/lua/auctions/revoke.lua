-- Revoke an invitation. Its bids stand, and revoking it again changes nothing.
--   invitation  its id
--   actor       the key's id
local id = args.invitation
local record = redis.call('HGET', key .. ':invitations', id)
if not record then return {'no_invitation'} end
local invitation = cjson.decode(record)
if not invitation.revoked_at then
  status_now(key)
  invitation.revoked_at = now()
  allow_when_full()
  redis.call('HSET', key .. ':invitations', id, cjson.encode(invitation))
  redis.call('HINCRBY', key, 'revocations', 1)
  announce(args.auction_id)
  write_log(key, 'revoke', args.actor, {at = invitation.revoked_at, bidder = invitation.bidder, invitation = id})
end
return {'done'}
