-- Store a result. Only the worker that holds the job may, so a job gets one result however often it ran.
local worker, id, status, points, summary, verification, result, certificate = unpack(ARGV)
if redis.call('HGET', RUNNING, worker) ~= id then return 0 end
allow_when_full()
record_progress(id, points)
redis.call('HSET', job_key(id), 'summary', summary, 'verification', verification)
redis.call('HSET', job_key(id) .. ':data', 'result', result, 'certificate', certificate)
observe('solve', now() - redis.call('HGET', job_key(id), 'started_at'))
end_job(id, status)
return 1
