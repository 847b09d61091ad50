-- Release every worker whose lease has run out. Returns their jobs, each with its new status.
local jobs = {}
for _, worker in ipairs(redis.call('ZRANGEBYSCORE', LEASES, '-inf', now())) do
  jobs[#jobs + 1] = release(worker, true, tonumber(ARGV[1])) or nil
end
return jobs
