-- Add one part of a batch of bids to an auction; with the last four arguments, to an auction being created.
-- worker/store/auctions.py describes the keys. Every check comes before the first write, and nothing
-- shows until the last part raises the record's `length`.
local key, id, tenant, idempotency, fingerprint, token = unpack(ARGV, 1, 6)
local is_first, is_last, earlier_ids, currency = ARGV[7] == '1', ARGV[8] == '1', ARGV[9], ARGV[10]
local own_bidders = tonumber(ARGV[16])
local capacity = {bids = tonumber(ARGV[17]), items = tonumber(ARGV[18]), bytes = tonumber(ARGV[19])}
local quota, version, actor, index, terms, listed, deadline = unpack(ARGV, 20, 26)
local MAX_FAULTS, TURN_MS, UNFINISHED_MS, BYTES_PER_NAME, AT_ONCE = 100, 5000, 600000, 64, 1000
local PARTS = {'', ':bids', ':ids', ':bidders', ':items'}

local function reply(record_key, ids) return {'added', redis.call('HGETALL', record_key), ids} end

-- Before the status: a retry must learn that its bids are in, even if the auction has closed since.
local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier and terms then return reply(earlier, '[]') end
if earlier then return reply(key, earlier) end

local _, time = status_now(key)
local stored = redis.call('HMGET', key, 'status', 'terms', 'currency', 'bids', 'bytes', 'length', 'batch',
  'batch_bytes', 'batch_charge')
if not terms and not stored[1] then return {'no_auction'} end
if stored[1] == 'closed' then return {'closed'} end
deadline = tonumber(deadline or '')
if deadline and deadline <= time then return {'past', time} end

local first = redis.call('LLEN', key .. ':bids')
local length = tonumber(stored[6] or first)
if (is_first and first > length) or (not is_first and stored[7] ~= token) then return {'busy'} end

local ids, entries = cjson.decode(ARGV[11]), cjson.decode(ARGV[12])
local bidders, items = cjson.decode(ARGV[14]), cjson.decode(ARGV[15])

local function last_position(name) return first > 0 and redis.call('HGET', key .. ':ids', name) end

local taken, reused = {}, {}
for _, name in ipairs(ids) do
  local position = name and #taken < MAX_FAULTS and last_position(name)
  if position and redis.call('ZSCORE', key .. ':withdrawn', position) then
    reused[name] = position
  elseif position then
    taken[#taken + 1] = name
  end
end

-- A hash's counts with `more` added, as lists of names and values for HSET, and the names that are new.
-- A command for each name would be several times slower, and as much larger in the append-only file.
local function recount(part, more)
  local names, lists, new = {}, {}, {}
  for name in pairs(more) do names[#names + 1] = name end
  for from = 1, #names, AT_ONCE do
    local list = {}
    for i, count in ipairs(redis.call('HMGET', key .. part, unpack(names, from, math.min(from + AT_ONCE - 1, #names)))) do
      local name = names[from + i - 1]
      if not count then new[#new + 1] = name end
      list[2 * i - 1], list[2 * i] = name, string.format('%d', (count or 0) + more[name])
    end
    lists[#lists + 1] = list
  end
  return lists, new
end

local item_counts, new_items = recount(':items', items)
local unknown = not terms and cjson.decode(stored[2]).items_declared and new_items or {}
local other_currency = currency ~= '' and stored[3] ~= currency and stored[3] or ''
if #taken > 0 or #unknown > 0 or other_currency ~= '' then return {'refused', taken, unknown, other_currency} end

-- A bid without an id takes its position, with a suffix if any bid has ever had that id.
local given, bytes = cjson.decode(ARGV[13]), 0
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

local batch_bytes = bytes + (is_first and 0 or stored[8])
local batch_charge = bytes + BYTES_PER_NAME * (#ids + #new_items) + (is_first and RECORD_BYTES or stored[9])
  + (terms and #terms + #listed or 0)
local size = {
  bids = (stored[4] or 0) + first - length + #ids,
  items = redis.call('HLEN', key .. ':items') + #new_items,
  bytes = (stored[5] or 0) + batch_bytes,
}
for _, what in ipairs({'bids', 'items', 'bytes'}) do
  if size[what] > capacity[what] then return {'full', what} end
end
if not has_room(tenant, batch_charge, quota) then return {'over_quota'} end

-- An older auction takes this version with its new bids, which an older release might misread.
redis.call('HSET', key, 'version', version, 'length', length, 'batch', token, 'batch_until', now() + TURN_MS,
  'batch_bytes', batch_bytes, 'batch_charge', batch_charge)
if #ids > 0 then
  local positions = {}
  for i, name in ipairs(ids) do
    positions[2 * i - 1], positions[2 * i] = name, string.format('%d', first + i - 1)
  end
  redis.call('RPUSH', key .. ':bids', unpack(entries))
  for name, position in pairs(reused) do redis.call('HSET', key .. ':reused', name, position) end
  redis.call('HSET', key .. ':ids', unpack(positions))
end
local invited = {}
for name, bids in pairs(bidders) do
  redis.call('HINCRBY', key .. ':bidders', name, bids)
  invited[name] = not terms and redis.call('HEXISTS', key .. ':invited', name) == 1 or nil
end
for i, entry in ipairs(next(invited) and entries or {}) do
  local bidder = cjson.decode(entry).bidder
  if invited[bidder] then note_own_bid(key, bidder, string.format('%d', first + i - 1)) end
end
for _, list in ipairs(item_counts) do redis.call('HSET', key .. ':items', unpack(list)) end

local added = #ids > 0 and not terms and cjson.encode(ids):sub(2, -2) or ''
if not is_last then
  -- Nobody else knows of an auction that is being created, so nobody else could clear it away.
  for _, part in ipairs(terms and PARTS or {}) do redis.call('PEXPIRE', key .. part, UNFINISHED_MS) end
  return {'staged', added}
end

local fields = {
  'length', first + #ids, 'batch', '', 'bids', size.bids, 'items', size.items, 'bytes', size.bytes,
}
local function set(name, value) fields[#fields + 1], fields[#fields + 2] = name, value end
own_bidders = own_bidders + (redis.call('HGET', key, 'own_bidders') or 0)
set('own_bidders', own_bidders)
set('bidders', own_bidders + redis.call('HLEN', key .. ':bidders'))
if currency ~= '' then set('currency', currency) end
local sequence = terms and redis.call('INCR', index .. ':sequence')
if terms then
  for _, part in ipairs(PARTS) do redis.call('PERSIST', key .. part) end
  redis.call('SET', key .. ':listed', listed)
  for name, value in pairs({
    id = id, tenant = tenant, sequence = sequence, status = 'open', terms = terms, created_at = time,
    closes_at = deadline,
  }) do set(name, value) end
end
if idempotency ~= '' then redis.call('SADD', key .. ':keys', idempotency) end

redis.call('HSET', key, unpack(fields))
added = '[' .. earlier_ids .. added .. ']'
remember(idempotency, fingerprint, terms and key or added)
if terms then
  redis.call('ZADD', index, sequence, id)
  redis.call('ZADD', index .. ':open', sequence, id)
  if deadline then redis.call('ZADD', index .. ':deadlines', deadline, id) end
  write_log(key, 'open', actor, {at = time})
end
if first + #ids > length then
  redis.call('HINCRBY', key, 'revision', 1)
  write_log(key, 'add', actor, {at = time, first = length, count = first + #ids - length})
end
charge(key, batch_charge)
redis.call('UNLINK', key .. ':reused')
return reply(key, added)
