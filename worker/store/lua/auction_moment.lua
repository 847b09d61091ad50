-- An auction's record, how many bids it has accepted and which are withdrawn, all at one moment.
local key = ARGV[1]
return {'read', redis.call('HGETALL', key), accepted_bids(key), redis.call('ZRANGE', key .. ':withdrawn', 0, -1)}
