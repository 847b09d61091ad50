-- Take its job from a worker whose process has ended. Returns the job's id and its new status.
--   worker
--   crashed      false if the process was told to stop
--   max_crashes  after so many, the job fails
allow_when_full()
return release(args.worker, args.crashed, args.max_crashes)
