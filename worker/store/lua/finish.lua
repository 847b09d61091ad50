-- Store a result. Only the worker that holds the job may, so a job gets one result however often it ran.
local worker, id, status, points, summary, verification, result, certificate, proof = unpack(ARGV)
if redis.call('HGET', RUNNING, worker) ~= id or redis.call('HGET', job_key(id), 'status') ~= 'running' then
  return 0
end
allow_when_full()
local started_at = redis.call('HGET', job_key(id), 'started_at')
record_progress(id, points)
redis.call('HSET', job_key(id) .. ':data', 'result', result, 'certificate', certificate)
-- Only one that is too long for the certificate.
if proof ~= '' then redis.call('HSET', job_key(id) .. ':data', 'proof', proof) end
redis.call('HSET', job_key(id), 'summary', summary, 'verification', verification)
end_job(id, status)
-- A result counts against the quota, but is never refused.
local history = redis.call('LLEN', job_key(id) .. ':history') * #(redis.call('HGET', job_key(id), 'progress') or '')
charge(job_key(id), #result + #certificate + #proof + #summary + #verification + history)
observe('solve', now() - started_at)
return 1
