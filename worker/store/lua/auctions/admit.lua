-- Whose invitation a token is, unless it has made too many requests.
--   invitation  its id
--   digest      the token's SHA-256
--   per_minute  how many requests it may make
local id = args.invitation
local record = redis.call('HGET', key .. ':invitations', id)
local invitation = record and cjson.decode(record)
if not invitation or invitation.digest ~= args.digest or invitation.revoked_at then return {'not_invited'} end

if not keeps_pace(key, id, args.per_minute) then return {'too_fast'} end
return {'admitted', redis.call('HGET', key, 'tenant'), invitation.bidder}
