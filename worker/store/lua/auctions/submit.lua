-- Add an invited bidder's bids, and withdraw those that they replace: all of that, or none.
-- Unless the auction is live, no outcome depends on another bidder's bids, short of a tenant at its quota.
--   part        JSON: the whole batch
--   sha256      of the bids, for the receipt
--   currency    optional: the one that the file names
--   stated      optional: terms that come with the bids, as in terms.lua
--   replace     optional: `all` or `same_id`
--   withdrawn   the ids of further bids of its own to withdraw, if they stand
--   owner       the `invitation`, its `bidder`, and the `prefix` of its ids
--   allowance   the bidder's most standing `bids` and `bytes` in all, and the tenant's `quota`
--   seen        optional: what the check of binding bids saw, as in lib/bidding.lua
--   arrival     its `ticket`, and the `amendments` that it was read under
--   idempotency
local BYTES_PER_BID = 160
local bidder, invitation = args.owner.bidder, args.owner.invitation
if not is_invited(invitation) then return {'not_invited'} end

-- Before the status: a retry must get its receipt, even if the auction has closed since.
local earlier, differs = recall_answer()
if differs then return {'key_reused'} end
if earlier then
  end_arrival()
  return {'added', earlier}
end
local refusal, time = admit_change()
if refusal then return refusal end
if has_unfinished_batch() then return {'busy'} end

local part = cjson.decode(args.part)
if is_check_outdated(key, args.seen, part.entries, bidder) then return {'out_of_turn'} end
local replaced, taken = replaced_bids(part, bidder, args.replace)
if #taken > 0 then return {'refused', first_faults(taken)} end
local is_replaced = {}
for _, position in ipairs(replaced) do is_replaced[position] = true end
for _, name in ipairs(args.withdrawn) do
  local position = own_position(args.owner, name)
  if position and not is_replaced[position] then replaced[#replaced + 1], is_replaced[position] = position, true end
end
if redis.call('ZCARD', own_bids(bidder)) - #replaced + #part.ids > args.allowance.bids then return {'full', 'bids'} end
give_ids(part, args.owner.prefix, redis.call('HGET', key .. ':invited', bidder) + 1)
local cost = RECORD_BYTES + part.bytes + BYTES_PER_BID * #part.ids + (args.stated and terms_bytes(args.stated) or 0)
if (redis.call('HGET', key .. ':sent', bidder) or 0) + cost > args.allowance.bytes then return {'full', 'bytes'} end
if not has_room(redis.call('HGET', key, 'tenant'), cost, args.allowance.quota) then return {'full', 'quota'} end

-- The first write, which a full Redis refuses before anything is withdrawn.
begin_batch(invitation)
if #replaced > 0 then withdraw_bids(replaced, invitation, time) end
note_sender(append_part(part, recounted(key .. ':items', part.items), cost), args.owner, cost, args.currency)
commit_batch(invitation, time, {bidder = bidder, sha256 = args.sha256, currency = args.currency})
if args.stated then store_terms(args.stated, invitation, time) end

local receipt = cjson.encode({received_at = time, sha256 = args.sha256, added = #part.ids, replaced = #replaced})
local answer = '{"receipt":' .. receipt .. ',"ids":' .. (#part.ids > 0 and cjson.encode(part.ids) or '[]') .. '}'
redis.call('HSET', key .. ':receipts', invitation, receipt)
remember_with_auction(answer)
end_arrival()
return {'added', answer}
