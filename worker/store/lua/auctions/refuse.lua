-- End a request that has changed nothing, whether or not it was registered.
--   ticket
--   received_at
--   sender       as for arrive.lua
--   action       optional: `late` or `refuse`, to log it
--   cause        for the log
if redis.call('HEXISTS', key, 'status') == 0 then return {'done'} end
allow_when_full()
if args.action then log_refusal(key, args.sender, args.action, math.floor(args.received_at), args.cause) end
remove_arrival(key, args.ticket)
status_now(key)
return {'done'}
