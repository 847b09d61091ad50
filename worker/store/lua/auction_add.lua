-- Add a batch of bids to an auction, all or none; with the last three arguments, create the auction too.
-- worker/store/auctions.py describes the keys. Every check comes before the first write.
local key, id, tenant, idempotency, fingerprint = unpack(ARGV, 1, 5)
local own_bidders, currency = tonumber(ARGV[10]), ARGV[11]
local capacity = {bids = tonumber(ARGV[12]), items = tonumber(ARGV[13]), bytes = tonumber(ARGV[14])}
local version, index, terms, listed = unpack(ARGV, 15, 18)
local MAX_FAULTS, AT_ONCE = 100, 1000

local function reply(record_key, ids) return {'added', redis.call('HGETALL', record_key), ids} end

-- Before the status: a retry must learn that its bids are in, even if the auction has closed since.
local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier and terms then return reply(earlier, '[]') end
if earlier then return reply(key, earlier) end

local stored = redis.call('HMGET', key, 'status', 'terms', 'currency', 'bids', 'items', 'bytes')
if not terms and not stored[1] then return {'no_auction'} end
if stored[1] == 'closed' then return {'closed'} end

local ids, entries = cjson.decode(ARGV[6]), cjson.decode(ARGV[7])
local bidders, items = cjson.decode(ARGV[8]), cjson.decode(ARGV[9])
local first = redis.call('LLEN', key .. ':bids')

local function last_position(name) return first > 0 and redis.call('HGET', key .. ':ids', name) end

local taken, given = {}, {}
for _, name in ipairs(ids) do
  if name then
    given[name] = true
    local position = #taken < MAX_FAULTS and last_position(name)
    if position and not redis.call('ZSCORE', key .. ':withdrawn', position) then taken[#taken + 1] = name end
  end
end

local new_items = {}
for name in pairs(items) do
  if terms or redis.call('HEXISTS', key .. ':items', name) == 0 then new_items[#new_items + 1] = name end
end

local unknown = not terms and cjson.decode(stored[2]).items_declared and new_items or {}
local other_currency = currency ~= '' and stored[3] ~= currency and stored[3] or ''
if #taken > 0 or #unknown > 0 or other_currency ~= '' then return {'refused', taken, unknown, other_currency} end

-- A bid without an id takes its position, with a suffix if any bid has ever had that id.
local bytes = 0
for i, name in ipairs(ids) do
  if not name then
    local position, attempt = string.format('%d', first + i - 1), 1
    name = position
    while given[name] or last_position(name) do
      attempt = attempt + 1
      name = position .. '-' .. attempt
    end
    ids[i], entries[i] = name, '{"id":"' .. name .. '",' .. entries[i]:sub(2)
  end
  bytes = bytes + #entries[i]
end

local size = {
  bids = (stored[4] or 0) + #ids, items = (stored[5] or 0) + #new_items, bytes = (stored[6] or 0) + bytes
}
for _, what in ipairs({'bids', 'items', 'bytes'}) do
  if size[what] > capacity[what] then return {'full', what} end
end

if terms then
  local sequence = redis.call('INCR', index .. ':sequence')
  redis.call('HSET', key, 'id', id, 'tenant', tenant, 'sequence', sequence,
    'status', 'open', 'terms', terms, 'created_at', now())
  redis.call('SET', key .. ':listed', listed)
  redis.call('ZADD', index, sequence, id)
  redis.call('ZADD', index .. ':open', sequence, id)
end

for from = 1, #ids, AT_ONCE do
  local to, positions = math.min(from + AT_ONCE - 1, #ids), {}
  for i = from, to do
    positions[#positions + 1] = ids[i]
    positions[#positions + 1] = string.format('%d', first + i - 1)
  end
  redis.call('RPUSH', key .. ':bids', unpack(entries, from, to))
  redis.call('HSET', key .. ':ids', unpack(positions))
end
for name, bids in pairs(bidders) do redis.call('HINCRBY', key .. ':bidders', name, bids) end
for name, bids in pairs(items) do redis.call('HINCRBY', key .. ':items', name, bids) end
local all_bidders = redis.call('HINCRBY', key, 'own_bidders', own_bidders) + redis.call('HLEN', key .. ':bidders')
-- An older auction takes this version with its new bids, which an older release might misread.
redis.call('HSET', key, 'version', version)
redis.call('HSET', key, 'bids', size.bids, 'items', size.items, 'bytes', size.bytes, 'bidders', all_bidders)
if currency ~= '' then redis.call('HSET', key, 'currency', currency) end

local added = #ids > 0 and not terms and cjson.encode(ids) or '[]'
remember(idempotency, fingerprint, terms and key or added)
if idempotency ~= '' then redis.call('SADD', key .. ':keys', idempotency) end
return reply(key, added)
