-- Refuse early what submit.lua would refuse, whatever the job.
-- This write changes nothing, and fails if Redis is full.
redis.call('SET', 'bidpack:nothing', '', 'XX')
return refuse_job(ARGV[1], ARGV[2], RECORD_BYTES, ARGV[3])
