-- Open the next round of a closed auction.
--   job_id     the provisional award, which does not expire while the auction is there
--   ended      JSON: the round that has ended
--   round      its number
--   revision   of the job's bids
--   closes_at  optional: the deadline
--   shortlist  optional: JSON
--   quota      the tenant's
--   idempotency
--   actor      the key's id
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then return {'opened', redis.call('HGETALL', key)} end

local status, time = status_now(key), now()
if not status then return {'no_auction'} end
if not is_as_closed(key, args.round, args.revision) or redis.call('HEXISTS', key, 'award_job_id') == 1 then
  return {'moved_on'}
end
if redis.call('EXISTS', job_key(args.job_id)) == 0 then return {'no_job'} end
if args.closes_at and args.closes_at <= time then return {'past', time} end
local tenant, sequence = unpack(redis.call('HMGET', key, 'tenant', 'sequence'))
local index, bytes = auctions_index(tenant), RECORD_BYTES + #args.ended
if not has_room(tenant, bytes, args.quota) then return {'over_quota'} end

redis.call('HSET', key, 'status', 'open', 'round', args.round + 1, 'round_opened_at', time, 'extended', 1,
  'round_first', accepted_bids(), 'round_job', args.job_id, 'round_revision', args.revision)
redis.call('HDEL', key, 'closed_at', 'closes_at', 'shortlist', 'feedback_of', 'feedback_state')
redis.call('UNLINK', key .. ':feedback')
if args.shortlist then redis.call('HSET', key, 'shortlist', args.shortlist) end
if args.closes_at then move_deadline(key, args.closes_at) end
redis.call('ZREM', index .. ':closed', args.auction_id)
redis.call('ZADD', index .. ':open', sequence, args.auction_id)
redis.call('RPUSH', key .. ':rounds', args.ended)
redis.call('SADD', key .. ':published', args.job_id)
write_log(key, 'round', args.actor, {
  at = time, job_id = args.job_id, closes_at = args.closes_at,
  shortlist = args.shortlist and cjson.decode(args.shortlist),
})
charge(key, bytes)
remember_with_auction('opened')
announce(args.auction_id)
return {'opened', redis.call('HGETALL', key)}
