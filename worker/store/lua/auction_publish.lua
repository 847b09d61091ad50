-- Publish a job as a closed auction's award, in place of any other. The outcomes outlive the job.
local key, _, actor, job, outcomes, quota, version = unpack(ARGV)
local status, time = status_now(key)
if not status then return {'no_auction'} end
local tenant, published, before = unpack(redis.call('HMGET', key, 'tenant', 'award_job_id', 'award_bytes'))
if published == job then return {'done', redis.call('HGETALL', key)} end
local growth = #outcomes - (before or 0)
if not has_room(tenant, growth, quota) then return {'over_quota'} end

redis.call('HSET', key, 'version', version, 'award_job_id', job, 'awarded_at', time, 'award_bytes', #outcomes)
redis.call('UNLINK', key .. ':award')
for bidder, outcome in pairs(cjson.decode(outcomes)) do redis.call('HSET', key .. ':award', bidder, outcome) end
write_log(key, 'award', actor, {at = time, job_id = job})
charge(key, growth)
return {'done', redis.call('HGETALL', key)}
