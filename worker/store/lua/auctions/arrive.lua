-- Register a request that has been received in full, unless it is late. Repeat this until it is its turn.
-- Returns whether it is, how many amendments the auction has had, and its round.
--   ticket       names the request
--   received_at  when its last byte came
--   sender       its `actor`, `line` and API `process`, and any `bidder`, `sha256` and `is_amendment`
local status = status_now(key)
if not status then return {'no_auction'} end
local received_at = tonumber(redis.call('ZSCORE', key .. ':arrivals', args.ticket))
if not received_at then
  received_at = math.min(args.received_at, now() + 1)
  local closed_at, closing, reopened_at = unpack(redis.call('HMGET', key, 'closed_at', 'closing', 'round_opened_at'))
  if reopened_at and received_at + 1 < tonumber(reopened_at) then return {'closed'} end
  if status == 'closed' and (received_at >= tonumber(closed_at) or not closing or args.sender.is_amendment) then
    return {'closed'}
  end
  -- A withdrawal must get through even when Redis is full.
  allow_when_full()
  redis.call('ZADD', key .. ':arrivals', received_at, args.ticket)
  redis.call('HSET', key .. ':senders', args.ticket, cjson.encode(args.sender))
end

local sender = args.sender
local deadline, round = unpack(redis.call('HMGET', key, 'closes_at', 'round'))
-- While the auction is held open, it is not known yet whether this is late.
local is_in_doubt = status == 'open' and deadline and received_at >= tonumber(deadline)
local is_turn = not is_in_doubt and is_turn_of(sender, received_at)
-- Another process may hold an earlier request of this bidder's, and not have registered it yet.
if is_turn and sender.bidder and not are_all_registered(sender.line, received_at, sender.process) then
  announce(HEARTBEAT_WANTED)
  is_turn = false
end
return {'registered', is_turn and 1 or 0, redis.call('LLEN', key .. ':amendments'), tonumber(round or 1)}
