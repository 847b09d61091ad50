-- All at one moment: an auction's record, how many bids it has accepted, which of them are withdrawn, and the
-- terms that bidders have stated.
return {
  'read', redis.call('HGETALL', key), accepted_bids(), redis.call('ZRANGE', key .. ':withdrawn', 0, -1),
  redis.call('HGETALL', key .. ':bidder_terms'),
}
