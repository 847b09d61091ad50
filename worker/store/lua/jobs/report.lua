-- Record a running job's progress, and tell its worker whether to go on.
--   worker
--   job_id
--   points  the progress since the last report
local id = args.job_id
if redis.call('HGET', RUNNING, args.worker) ~= id then return 'lost' end
if #args.points > 0 then
  allow_when_full()
  record_progress(id, args.points)
  announce(id)
end
return redis.call('HEXISTS', job_key(id), 'cancel_requested') == 1 and 'cancel' or 'continue'
