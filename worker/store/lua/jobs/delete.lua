-- Remove all of a job. A worker that is solving it stops at its next report. Returns whether there was one.
--   job_id
--   tenant
if not is_job_of(args.tenant, args.job_id) then return 0 end
allow_when_full()
remove_job(args.job_id)
return 1
