-- Amend an open auction, and withdraw the bids that no longer fit: all of that, or none.
--   amendment  JSON, for the log and for those who look
--   closes_at  optional: a later deadline
--   catalogue  optional: gzipped JSON, if the lots change
--   added      the ids of the lots that are new
--   removed    the ids of the lots that go
--   misfits    groups of one bidder's bids, each with its `positions`, the `cause`, and any `bidder`
--   revision   the auction's, when those were found
--   quota      the tenant's
--   arrival    its `ticket`, and the `amendments` that came before
--   idempotency
--   actor      the key's id
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then
  end_arrival()
  return {'amended'}
end
local refusal, time = admit_change()
if refusal then return refusal end
local status, tenant, revision = unpack(redis.call('HMGET', key, 'status', 'tenant', 'revision'))
if status == 'closed' then return {'closed'} end
if args.closes_at and args.closes_at <= now() then return {'past', now()} end
if args.closes_at and args.closes_at < tonumber(redis.call('HGET', key, 'closes_at') or 0) then return {'out_of_turn'} end
if args.catalogue and has_unfinished_batch() then return {'busy'} end
if args.catalogue and tonumber(revision or 0) ~= args.revision then return {'out_of_turn'} end
local bytes = RECORD_BYTES + #args.amendment + #(args.catalogue or '')
if not has_room(tenant, bytes, args.quota) then return {'over_quota'} end

redis.call('RPUSH', key .. ':amendments', '{"time":' .. whole(time) .. ',' .. args.amendment:sub(2))
write_log(key, 'amend', args.actor, {at = time, number = redis.call('LLEN', key .. ':amendments')})
if args.closes_at then move_deadline(key, args.closes_at) end
if args.catalogue then
  for _, group in ipairs(args.misfits) do withdraw_misfits(group, args.actor, time) end
  replace_catalogue(args.catalogue, args.added, args.removed)
end
charge(key, bytes)
remember_with_auction('amended')
end_arrival()
return {'amended'}
