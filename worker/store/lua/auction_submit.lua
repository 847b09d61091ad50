-- Add an invited bidder's bids, and withdraw those that they replace, all or nothing.
-- No outcome depends on another bidder's bids, short of a tenant that is at its quota.
local key, _, idempotency, fingerprint, invitation, bidder, prefix, replace = unpack(ARGV, 1, 8)
local currency, digest, most_bids, most_bytes, quota, version = unpack(ARGV, 9, 14)
local MAX_FAULTS, BYTES_PER_BID = 100, 160
if not is_invited(key, invitation) then return {'not_invited'} end

-- Before the status: a retry must get its receipt, even if the auction has closed since.
local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier then return {'added', earlier} end

local status, time = status_now(key)
if status == 'closed' then return {'closed'} end
local first, own = accepted_bids(key), own_bids(key, bidder)
if redis.call('LLEN', key .. ':bids') > first then return {'busy'} end

local ids, entries, items = cjson.decode(ARGV[15]), cjson.decode(ARGV[16]), cjson.decode(ARGV[17])
local replaced, given, taken = replace == 'all' and redis.call('ZRANGE', own, 0, -1) or {}, {}, {}
for _, name in ipairs(ids) do
  local position = name and redis.call('HGET', key .. ':ids', name)
  if name then given[name] = true end
  if position and not redis.call('ZSCORE', key .. ':withdrawn', position) then
    if replace == '' or not redis.call('ZSCORE', own, position) then
      if #taken < MAX_FAULTS then taken[#taken + 1] = name end
    elseif replace == 'same_id' then
      replaced[#replaced + 1] = position
    end
  end
end
if #taken > 0 then return {'refused', taken} end
if redis.call('ZCARD', own) - #replaced + #ids > tonumber(most_bids) then return {'full', 'bids'} end

-- A bid without an id is numbered among its bidder's own.
local numbered, bytes = tonumber(redis.call('HGET', key .. ':invited', bidder)), 0
for i, name in ipairs(ids) do
  if not name then
    local stem, attempt = prefix .. string.format('%d', numbered + i), 1
    name = stem
    while given[name] or redis.call('HEXISTS', key .. ':ids', name) == 1 do
      attempt = attempt + 1
      name = stem .. '-' .. attempt
    end
    ids[i], entries[i] = name, '{"id":' .. cjson.encode(name) .. ',' .. entries[i]:sub(2)
  end
  bytes = bytes + #entries[i]
end
local cost = RECORD_BYTES + bytes + BYTES_PER_BID * #ids
if (redis.call('HGET', key .. ':sent', bidder) or 0) + cost > tonumber(most_bytes) then return {'full', 'bytes'} end
if not has_room(redis.call('HGET', key, 'tenant'), cost, quota) then return {'full', 'quota'} end

-- The first write, which a full Redis refuses before anything is withdrawn.
redis.call('HSET', key, 'version', version, 'length', first)
if #replaced > 0 then withdraw_bids(key, replaced, invitation, time) end
local positions, numbers, senders = {}, {}, {}
for i = 1, #ids do
  positions[i], numbers[i], senders[i] = string.format('%d', first + i - 1), string.format('%d', numbered + i), invitation
end
call_for_all('RPUSH', key .. ':bids', entries)
call_for_all('HSET', key .. ':ids', interleaved(ids, positions))
call_for_all('HSET', key .. ':via', interleaved(positions, senders))
call_for_all('ZADD', own, interleaved(numbers, positions))
for name, bids in pairs(items) do redis.call('HINCRBY', key .. ':items', name, bids) end
if #ids > 0 then redis.call('HINCRBY', key .. ':bidders', bidder, #ids) end
redis.call('HINCRBY', key .. ':invited', bidder, #ids)
redis.call('HINCRBY', key .. ':sent', bidder, cost)

local stored = redis.call('HMGET', key, 'bids', 'bytes', 'own_bidders', 'bidders_currencies', 'revision')
local currencies = stored[4] or ' '
if currency ~= '' and not currencies:find(' ' .. currency .. ' ', 1, true) then
  currencies = currencies .. currency .. ' '
end
redis.call('HSET', key, 'length', first + #ids, 'bids', stored[1] + #ids, 'bytes', stored[2] + bytes,
  'items', redis.call('HLEN', key .. ':items'), 'bidders', stored[3] + redis.call('HLEN', key .. ':bidders'),
  'bidders_currencies', currencies, 'revision', (stored[5] or 0) + 1)
write_log(key, 'add', invitation,
  {at = time, bidder = bidder, first = first, count = #ids, sha256 = digest, currency = currency ~= '' and currency or nil})
charge(key, cost)

local receipt = cjson.encode({received_at = time, sha256 = digest, added = #ids, replaced = #replaced})
local answer = '{"receipt":' .. receipt .. ',"ids":' .. (#ids > 0 and cjson.encode(ids) or '[]') .. '}'
redis.call('HSET', key .. ':receipts', invitation, receipt)
if idempotency ~= '' then redis.call('SADD', key .. ':keys', idempotency) end
remember(idempotency, fingerprint, answer)
return {'added', answer}
