-- All at one moment: the time, an auction's record, its number of amendments, and its stored feedback.
--   bidder  optional: only this one's part, and its latest prices to win
--   known   optional: without a bidder, the board and all parts come unless they still have this serial number
if not status_now(key) then return {'no_auction'} end
local found = {}
if args.bidder then
  found = {redis.call('HGET', key .. ':feedback', args.bidder) or '', redis.call('HGET', key .. ':prices', args.bidder) or ''}
elseif tonumber(redis.call('HGET', key, 'feedback_serial') or 0) ~= args.known then
  found = {redis.call('HGET', key .. ':provisional', 'board') or '{}', redis.call('HGETALL', key .. ':feedback')}
end
return {'read', now(), redis.call('HGETALL', key), redis.call('LLEN', key .. ':amendments'), found}
