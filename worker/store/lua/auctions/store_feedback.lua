-- Store what a worker has made of a provisional award, unless its job was replaced or a later round has begun.
--   job_id
--   round
--   subject   as `feedback_subject` gave it
--   state     JSON: the revision, whether it is exact, and any progress
--   is_final  whether no more is to come for this subject
--   feedback  a JSON object from each bidder to its part, as a JSON text
--   winners   JSON
--   basis     JSON
--   board     optional: JSON
local job_id, round = unpack(redis.call('HMGET', key, 'feedback_job', 'round'))
if job_id ~= args.job_id or tonumber(round or 1) ~= args.round then return {'dropped'} end
allow_when_full()

-- Most bidders' parts stay as they are, and need not be written to disk again.
local feedback = cjson.decode(args.feedback)
for _, bidder in ipairs(redis.call('HKEYS', key .. ':feedback')) do
  if not feedback[bidder] then redis.call('HDEL', key .. ':feedback', bidder) end
end
for bidder, part in pairs(feedback) do
  if redis.call('HGET', key .. ':feedback', bidder) ~= part then redis.call('HSET', key .. ':feedback', bidder, part) end
end
redis.call('HSET', key .. ':provisional', 'state', args.state, 'winners', args.winners, 'basis', args.basis,
  'board', args.board or '{}')
redis.call('HSET', key, 'feedback_state', args.state, 'feedback_of', args.is_final and args.subject or '')
redis.call('HINCRBY', key, 'feedback_serial', 1)
announce(args.auction_id)
return {'stored'}
