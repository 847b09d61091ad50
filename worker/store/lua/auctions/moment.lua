-- All at one moment: an auction's record, how many bids it has accepted, and which of them are withdrawn.
return {'read', redis.call('HGETALL', key), accepted_bids(), redis.call('ZRANGE', key .. ':withdrawn', 0, -1)}
