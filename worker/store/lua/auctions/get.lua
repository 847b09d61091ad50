-- An auction's record, if it is this tenant's, and whether it is live and held open past its deadline.
--   tenant
if redis.call('HGET', key, 'tenant') ~= args.tenant then return {'no_auction'} end
local is_open = status_now(key) == 'open'
local is_overdue = is_open and is_live(key) and tonumber(redis.call('HGET', key, 'closes_at') or math.huge) <= now()
return {'read', redis.call('HGETALL', key), is_overdue and 1 or 0}
