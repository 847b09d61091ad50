-- Close an auction. Closing it again changes nothing.
--   actor  the key's id
local status = status_now(key)
if not status then return {'no_auction'} end
if status == 'open' then close_auction(key, args.actor, now()) end
return {'done', redis.call('HGETALL', key)}
