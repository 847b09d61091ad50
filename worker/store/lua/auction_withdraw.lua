-- Withdraw a standing bid; with the last two arguments, only if it is that invited bidder's.
local key, _, name, idempotency, fingerprint, actor, bidder, prefix = unpack(ARGV)
if bidder and not is_invited(key, actor) then return {'not_invited'} end

local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier then return {'withdrawn'} end

local status, time = status_now(key)
if not status then return {'no_auction'} end
if status == 'closed' then return {'closed'} end
local position = redis.call('HGET', key .. ':ids', name)
if bidder then position = own_position(key, bidder, prefix, name) end
if not position or tonumber(position) >= accepted_bids(key) or redis.call('ZSCORE', key .. ':withdrawn', position) then
  return {'no_bid'}
end

-- A bidder must be able to step back even when Redis is full.
allow_when_full()
if idempotency ~= '' then redis.call('SADD', key .. ':keys', idempotency) end
withdraw_bids(key, {position}, actor, time)
remember(idempotency, fingerprint, position)
return {'withdrawn'}
