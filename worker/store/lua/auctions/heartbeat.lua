-- Say that an API process is alive, and which of the requests that it has received are not registered yet.
--   process
--   lease_ms      how long this holds; 0 when the process stops
--   sent_at       all that it received before this is registered, except for the next
--   unregistered  from an auction's id, and a sender's line, to the earliest time at which such a request came
--   was_cut_off   whether this is its first, or its last one failed
local MAX_SILENCE_MS, KEEP_OUTAGES_MS = 3000, 30 * 24 * 3600 * 1000
allow_when_full()

local time, last = now(), redis.call('GET', LAST_HEARTBEAT)
if last and (args.was_cut_off or time - last > MAX_SILENCE_MS) then
  redis.call('ZADD', OUTAGES, time, last)
  redis.call('ZREMRANGEBYSCORE', OUTAGES, '-inf', time - KEEP_OUTAGES_MS)
end
redis.call('SET', LAST_HEARTBEAT, time)

local heartbeat = {expires_at = now() + args.lease_ms, sent_at = args.sent_at, unregistered = args.unregistered}
redis.call('HSET', PROCESSES, args.process, cjson.encode(heartbeat))
for _, process in ipairs(redis.call('HKEYS', PROCESSES)) do
  if not live_heartbeat(process) then redis.call('HDEL', PROCESSES, process) end
end
