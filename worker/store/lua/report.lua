-- Record a running job's progress, and tell its worker whether to go on.
local worker, id, points = ARGV[1], ARGV[2], ARGV[3]
if redis.call('HGET', RUNNING, worker) ~= id then return 'lost' end
if points ~= '[]' then
  allow_when_full()
  record_progress(id, points)
  announce(id)
end
return redis.call('HEXISTS', job_key(id), 'cancel_requested') == 1 and 'cancel' or 'continue'
