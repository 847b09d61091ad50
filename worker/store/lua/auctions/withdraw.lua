-- Withdraw a standing bid.
--   bid_id
--   owner        optional: only if it is the bid of this `bidder`, with its `invitation` and `prefix`
--   arrival      optional: its `ticket`, and the number of `amendments`
--   idempotency
--   actor        the id of the key or the invitation
if args.owner and not is_invited(args.owner.invitation) then return {'not_invited'} end
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then
  end_arrival()
  return {'withdrawn'}
end

local refusal, time = admit_change()
if refusal then return refusal end
local position = redis.call('HGET', key .. ':ids', args.bid_id)
if args.owner then position = own_position(args.owner, args.bid_id) end
if not position or tonumber(position) >= accepted_bids() or is_withdrawn(position) then return {'no_bid'} end
if args.owner and binds(key) then return {'binding'} end

-- A bidder must be able to step back even when Redis is full.
allow_when_full()
withdraw_bids({position}, args.actor, time)
remember_with_auction(position)
end_arrival()
return {'withdrawn'}
