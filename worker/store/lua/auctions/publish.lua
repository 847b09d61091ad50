-- Publish a job as a closed auction's award, in place of any other.
-- Such a job does not expire while the auction is there, and the outcomes outlive even its deletion.
--   job_id
--   round     the auction's, when the job was held against it
--   revision  likewise
--   outcomes  a JSON object from each winning bidder to its outcome, as a JSON text
--   quota     the tenant's
--   actor     the key's id
local job, outcomes = args.job_id, args.outcomes
local status, time = status_now(key), now()
if not status then return {'no_auction'} end
local tenant, published, before = unpack(redis.call('HMGET', key, 'tenant', 'award_job_id', 'award_bytes'))
if published == job then return {'done', redis.call('HGETALL', key)} end
if not is_as_closed(key, args.round, args.revision) then return {'moved_on'} end
if redis.call('EXISTS', job_key(job)) == 0 then return {'no_job'} end
local growth = #outcomes - (before or 0)
if not has_room(tenant, growth, args.quota) then return {'over_quota'} end

redis.call('HSET', key, 'version', FORMAT_VERSION, 'award_job_id', job, 'awarded_at', time, 'award_bytes', #outcomes)
redis.call('UNLINK', key .. ':award', key .. ':award_job', key .. ':award_job:data')
if published then redis.call('SADD', key .. ':published', published) end
for bidder, outcome in pairs(cjson.decode(outcomes)) do redis.call('HSET', key .. ':award', bidder, outcome) end
write_log(key, 'award', args.actor, {at = time, job_id = job})
charge(key, growth)
announce(args.auction_id)
return {'done', redis.call('HGETALL', key)}
