-- Extend workers' leases. Returns what each is doing.
allow_when_full()
local states = {}
for i = 2, #ARGV do
  redis.call('ZADD', LEASES, now() + ARGV[1], ARGV[i])
  local id, state = redis.call('HGET', RUNNING, ARGV[i]), 'idle'
  if id then
    local job = redis.call('HMGET', job_key(id), 'started_at', 'allowed_ms')
    state = now() > job[1] + job[2] and 'overdue' or 'busy'
  end
  states[i - 1] = state
end
return states
