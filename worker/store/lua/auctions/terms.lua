-- Store an invited bidder's terms, in place of any earlier ones.
--   stated      its `bidder`, its `terms` as JSON, and their `sha256`
--   invitation  the id of the one that they came with
--   allowance   the bidder's most `bytes` in all, and the tenant's `quota`
--   arrival     its `ticket`, and the `amendments` that it was read under
--   idempotency
if not is_invited(args.invitation) then return {'not_invited'} end
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then
  end_arrival()
  return {'stored', earlier}
end
local refusal, time = admit_change()
if refusal then return refusal end

local bidder, cost = args.stated.bidder, terms_bytes(args.stated)
if (redis.call('HGET', key .. ':sent', bidder) or 0) + cost > args.allowance.bytes then return {'full', 'bytes'} end
if not has_room(redis.call('HGET', key, 'tenant'), cost, args.allowance.quota) then return {'full', 'quota'} end

local record = store_terms(args.stated, args.invitation, time)
redis.call('HINCRBY', key .. ':sent', bidder, cost)
remember_with_auction(record)
end_arrival()
return {'stored', record}
