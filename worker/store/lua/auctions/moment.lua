-- An auction's record, how many bids it has accepted and which are withdrawn, all at one moment.
return {'read', redis.call('HGETALL', key), accepted_bids(), redis.call('ZRANGE', key .. ':withdrawn', 0, -1)}
