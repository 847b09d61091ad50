-- The close, and the requests that were received before it. worker/store/arrivals.py says how that works.

local PROCESSES = 'bidpack:api'   -- hash: API process -> its latest heartbeat
local MAX_LOGGED = {late = 5, refuse = 20}
local MAX_SHOWN = 5

local function live_heartbeat(process)
  local stored = redis.call('HGET', PROCESSES, process)
  local heartbeat = stored and cjson.decode(stored)
  return heartbeat and heartbeat.expires_at > now() and heartbeat
end

-- `sender` is as in an arrival. `action` is `late` or `refuse`.
local function log_refusal(key, sender, action, at, cause)
  allow_when_full()
  local count = redis.call('HINCRBY', key .. ':refusal_counts', sender.actor .. ':' .. action, 1)
  if count <= MAX_LOGGED[action] then
    local last = count == MAX_LOGGED[action] and ' Further ones from this sender are not logged.' or ''
    write_log(key, action, sender.actor, {at = at, bidder = sender.bidder, sha256 = sender.sha256, cause = cause .. last})
  end
  if not sender.bidder then return end
  local shown = cjson.decode(redis.call('HGET', key .. ':refusals', sender.actor) or '[]')
  table.insert(shown, 1, {received_at = at, late = action == 'late', sha256 = sender.sha256, cause = cause})
  shown[MAX_SHOWN + 1] = nil
  redis.call('HSET', key .. ':refusals', sender.actor, cjson.encode(shown))
end

local function remove_arrival(key, ticket)
  redis.call('ZREM', key .. ':arrivals', ticket)
  redis.call('HDEL', key .. ':senders', ticket)
  announce(redis.call('HGET', key, 'id'))
end

-- Whether some arrival from before this time `matches`. One whose API process has died is refused here.
local function has_arrival(key, before, matches)
  local bound = string.format('(%.17g', before)
  for _, ticket in ipairs(redis.call('ZRANGEBYSCORE', key .. ':arrivals', '-inf', bound)) do
    local sender = cjson.decode(redis.call('HGET', key .. ':senders', ticket))
    if matches(sender) then
      if live_heartbeat(sender.process) then return true end
      local at = math.floor(redis.call('ZSCORE', key .. ':arrivals', ticket))
      log_refusal(key, sender, 'refuse', at, 'The service stopped before it had stored this. Send it again.')
      remove_arrival(key, ticket)
    end
  end
  return false
end

local function any() return true end
local function is_amendment(sender) return sender.is_amendment end

-- Whether the API processes have registered all that they received before this time. `name` is an auction's
-- id or a sender's line. The process `except`, if given, is not asked.
local function are_all_registered(name, time, except)
  for _, process in ipairs(redis.call('HKEYS', PROCESSES)) do
    local heartbeat = process ~= except and live_heartbeat(process)
    if heartbeat and (heartbeat.unregistered[name] or heartbeat.sent_at) < time then return false end
  end
  return true
end

local function finish_closing(key)
  local id, closer, closed_at = unpack(redis.call('HMGET', key, 'id', 'closing', 'closed_at'))
  if not closer or has_arrival(key, math.huge, any) or not are_all_registered(id, tonumber(closed_at)) then return end
  allow_when_full()
  redis.call('HDEL', key, 'closing')
  write_log(key, 'close', closer, {at = tonumber(closed_at)})
  announce(id)
end

local function close_auction(key, actor, at)
  local id, tenant, sequence = unpack(redis.call('HMGET', key, 'id', 'tenant', 'sequence'))
  local index = auctions_index(tenant)
  -- A deadline holds even when Redis is full.
  allow_when_full()
  redis.call('HSET', key, 'status', 'closed', 'closed_at', at, 'closing', actor)
  redis.call('ZREM', index .. ':open', id)
  redis.call('ZREM', index .. ':deadlines', id)
  redis.call('ZADD', index .. ':closed', sequence, id)
  announce(HEARTBEAT_WANTED)
  announce(id)
  finish_closing(key)
end

-- Whether an auction stays open for now, past its deadline, because something may yet move that: an amendment
-- that came in time or, in a live auction, a bid that did, or the news that the service was down.
local function is_held_open(key, deadline)
  if not is_live(key) then return has_arrival(key, deadline, is_amendment) end
  local is_known = tonumber(redis.call('GET', LAST_HEARTBEAT) or 0) >= deadline
    and are_all_registered(redis.call('HGET', key, 'id'), deadline)
  if not is_known then announce(HEARTBEAT_WANTED) end
  return not is_known or has_arrival(key, deadline, any)
end

-- No process closes an auction at its deadline: whoever looks first does.
local function status_now(key)
  local status, deadline = unpack(redis.call('HMGET', key, 'status', 'closes_at'))
  deadline = tonumber(deadline)
  if status == 'open' and deadline and deadline <= now() and not is_held_open(key, deadline) then
    if is_live(key) and extend_for_outage(key, deadline) then return status_now(key) end
    close_auction(key, '', deadline)
    return 'closed'
  end
  if status == 'closed' then finish_closing(key) end
  return status
end

-- Whether it is closed, has all its bids, and is in this round and at this revision.
local function is_as_closed(key, round, revision)
  local record = redis.call('HMGET', key, 'status', 'closing', 'round', 'revision')
  return record[1] == 'closed' and not record[2]
    and tonumber(record[3] or 1) == round and tonumber(record[4] or 0) == revision
end

-- A bidder's requests take effect in the order received, and an amendment in order with all requests.
local function is_turn_of(sender, received_at)
  return not has_arrival(key, received_at, function(earlier)
    return sender.is_amendment or earlier.is_amendment or (sender.bidder and earlier.bidder == sender.bidder)
  end)
end

-- For the script that makes the change that `args.arrival` asks for. Returns a refusal or, second, the time
-- of the change. A change that is given no arrival comes now.
local function admit_change()
  local status, arrival = status_now(key), args.arrival
  if not status then return {'no_auction'} end
  -- A request that was late for one round is not one for the next.
  if not arrival then return (status == 'closed' or binds(key)) and {'closed'}, now() end
  local received_at = tonumber(redis.call('ZSCORE', key .. ':arrivals', arrival.ticket))
  if not received_at then return {status == 'closed' and 'closed' or 'out_of_turn'} end
  if status == 'closed' and received_at >= tonumber(redis.call('HGET', key, 'closed_at')) then return {'closed'} end
  if not is_turn_of(cjson.decode(redis.call('HGET', key .. ':senders', arrival.ticket)), received_at)
    or arrival.amendments ~= redis.call('LLEN', key .. ':amendments') then
    return {'out_of_turn'}
  end
  return nil, math.floor(received_at)
end

-- The change is made, or was made by an earlier request with the same idempotency key.
local function end_arrival()
  if not args.arrival then return end
  allow_when_full()
  remove_arrival(key, args.arrival.ticket)
  finish_closing(key)
end
