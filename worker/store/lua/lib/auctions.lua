-- An auction's log and invitations. worker/store/auctions.py describes the keys.

local function auctions_index(tenant) return 'bidpack:tenant:' .. tenant .. ':auctions' end

-- Every script on one auction is given its `auction_id`.
local key = args.auction_id and auction_key(args.auction_id)

-- `actor` is the id of an API key or of an invitation, or empty.
local function write_log(key, action, actor, details)
  details.action, details.key, details.at = action, actor ~= '' and actor or nil, details.at or now()
  local entry = cjson.encode(details)
  redis.call('RPUSH', key .. ':log', entry)
  charge(key, #entry)
end

-- Checked again with each change, since an upload may have begun before its invitation was revoked.
local function is_invited(invitation)
  local record = redis.call('HGET', key .. ':invitations', invitation)
  return record and not cjson.decode(record).revoked_at
end

-- The idempotency key then goes when the auction goes.
local function remember_with_auction(answer)
  if args.idempotency.redis_key ~= '' then redis.call('SADD', key .. ':keys', args.idempotency.redis_key) end
  remember_answer(answer)
end
