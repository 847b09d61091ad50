-- An auction's record, if it is this tenant's.
--   tenant
if redis.call('HGET', key, 'tenant') ~= args.tenant then return {'no_auction'} end
status_now(key)
return {'read', redis.call('HGETALL', key)}
