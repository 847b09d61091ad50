-- Whose invitation a token is, unless it has made too many requests.
--   invitation  its id
--   digest      the token's SHA-256
--   per_minute  how many requests it may make
local MINUTE, id = 60000, args.invitation
local record = redis.call('HGET', key .. ':invitations', id)
local invitation = record and cjson.decode(record)
if not invitation or invitation.digest ~= args.digest or invitation.revoked_at then return {'not_invited'} end

-- A leaky bucket: `:pace` holds when each invitation's will be empty.
local time = now()
local empty_at = math.max(tonumber(redis.call('HGET', key .. ':pace', id) or 0), time) + MINUTE / args.per_minute
if empty_at > time + MINUTE then return {'too_fast'} end
-- A bidder can still read while Redis takes no writes.
redis.pcall('HSET', key .. ':pace', id, string.format('%.3f', empty_at))
return {'admitted', redis.call('HGET', key, 'tenant'), invitation.bidder}
