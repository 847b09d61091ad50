-- Each invitation, with its bidder's standing bids and its latest receipt.
local found = {}
for i, record in ipairs(redis.call('HVALS', key .. ':invitations')) do
  local invitation = cjson.decode(record)
  found[i] = {
    record,
    redis.call('HGET', key .. ':bidders', invitation.bidder) or '0',
    redis.call('HGET', key .. ':receipts', invitation.id) or '{}',
  }
end
return {'read', found}
