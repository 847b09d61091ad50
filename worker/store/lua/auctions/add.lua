-- Add one part of an API key's batch of bids. The last part lets them all stand.
--   part         JSON
--   batch        its `token`, and whether this part `is_first` and `is_last`
--   earlier_ids  for the last part: the ids of the earlier parts, as JSON strings with a comma after each
--   currency     optional: the one that the file names
--   stated       the terms on bidders' own sheets, each as in terms.lua
--   capacity     the most `bids`, `items` and `bytes` of an auction, and the tenant's `quota`
--   seen         optional: what the check of live bids saw, as in lib/bidding.lua
--   arrival      optional: its `ticket`, and the `amendments` that it was read under
--   idempotency
--   actor        the key's id

-- Before the status: a retry must learn that its bids are in, even if the auction has closed since.
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then
  end_arrival()
  return {'added', redis.call('HGETALL', key), earlier}
end

local refusal, time = admit_change()
if refusal then return refusal end
local tenant, setup, currency = unpack(redis.call('HMGET', key, 'tenant', 'terms', 'currency'))
if currency and args.currency and currency ~= args.currency then return {'refused', {}, {}, currency} end

local part = cjson.decode(args.part)
if is_check_outdated(key, args.seen, part.entries) then return {'out_of_turn'} end
refusal = stage_part(part, args.batch, tenant, args.capacity, cjson.decode(setup).items_declared)
if refusal then return refusal end
local ids = #part.ids > 0 and cjson.encode(part.ids):sub(2, -2) or ''
if not args.batch.is_last then return {'staged', ids} end

if args.currency then redis.call('HSET', key, 'currency', args.currency) end
commit_batch(args.actor, time)
for _, stated in ipairs(args.stated) do store_terms(stated, args.actor, time) end
ids = '[' .. args.earlier_ids .. ids .. ']'
remember_with_auction(ids)
end_arrival()
return {'added', redis.call('HGETALL', key), ids}
