-- When the award was published, and what it gives one bidder.
--   bidder
return {'read', redis.call('HGET', key, 'awarded_at'), redis.call('HGET', key .. ':award', args.bidder)}
