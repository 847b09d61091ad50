-- The one way in for bids: `begin_batch`, `append_part` for each part, and then `commit_batch`.
-- Until the commit they lie past the record's `length`, where no reader looks.
-- worker/store/batches.py describes a part.

local MAX_FAULTS = 100
local BYTES_PER_NAME = 64      -- about what Redis spends to index an id or an item
local TURN_MS = 5000           -- how long a batch keeps its turn without a further part
local DRAFT_KEYS = {'', ':bids', ':ids', ':bidders', ':items'}

local function has_unfinished_batch() return redis.call('LLEN', key .. ':bids') > accepted_bids() end

-- Of the ids that a part gives, those that standing bids have, and the positions of those bids.
-- Notes as `part.reused` the ids that it takes over from withdrawn bids.
local function taken_ids(part)
  local ids, positions = {}, {}
  part.reused = {}
  for _, id in ipairs(part.ids) do
    local position = id and redis.call('HGET', key .. ':ids', id)
    if position and is_withdrawn(position) then
      part.reused[id] = position
    elseif position then
      ids[#ids + 1], positions[#positions + 1] = id, position
    end
  end
  return ids, positions
end

local function first_faults(names) return {unpack(names, 1, math.min(#names, MAX_FAULTS))} end

-- A bid without an id gets the prefix and its number, with a suffix if any bid has ever had that id.
-- Notes the size of the bids as `part.bytes`.
local function give_ids(part, prefix, first_number)
  part.bytes = 0
  for i, id in ipairs(part.ids) do
    if not id then
      local stem, attempt = prefix .. whole(first_number + i - 1), 1
      id = stem
      while part.given_ids[id] or redis.call('HEXISTS', key .. ':ids', id) == 1 do
        attempt = attempt + 1
        id = stem .. '-' .. attempt
      end
      part.ids[i], part.entries[i] = id, '{"id":' .. cjson.encode(id) .. ',' .. part.entries[i]:sub(2)
    end
    part.bytes = part.bytes + #part.entries[i]
  end
end

-- The counts in a hash with `more` added, as names and values for HSET, and the names that are new.
-- A command for each name would be several times slower, and as much larger in the append-only file.
local function recounted(hash, more)
  local names, counts, new = {}, {}, {}
  for name in pairs(more) do names[#names + 1] = name end
  for from = 1, #names, AT_ONCE do
    local stored = redis.call('HMGET', hash, unpack(names, from, math.min(from + AT_ONCE - 1, #names)))
    for i, count in ipairs(stored) do
      local name = names[from + i - 1]
      if not count then new[#new + 1] = name end
      counts[from + i - 1] = whole((count or 0) + more[name])
    end
  end
  return interleaved(names, counts), new
end

-- An older auction takes this format version with its new bids, which an older release might misread.
local function begin_batch(token)
  redis.call('HSET', key, 'version', FORMAT_VERSION, 'length', accepted_bids(), 'batch', token,
    'batch_bytes', 0, 'batch_charge', 0, 'batch_own_bidders', 0)
end

local function count_bidders(part, positions)
  local of_bidder, own_bidders = {}, 0
  for i, bidder in ipairs(part.bidders) do
    if bidder then
      of_bidder[bidder] = of_bidder[bidder] or {}
      table.insert(of_bidder[bidder], positions[i])
    else
      own_bidders = own_bidders + 1
    end
  end
  redis.call('HINCRBY', key, 'batch_own_bidders', own_bidders)
  for bidder, own in pairs(of_bidder) do
    redis.call('HINCRBY', key .. ':bidders', bidder, #own)
    if redis.call('HEXISTS', key .. ':invited', bidder) == 1 then index_own_bids(bidder, own) end
  end
end

-- After `taken_ids` and `give_ids`. `item_counts` are from `recounted`. Returns the bids' positions.
local function append_part(part, item_counts, cost)
  local first, positions = redis.call('LLEN', key .. ':bids'), {}
  for i = 1, #part.ids do positions[i] = whole(first + i - 1) end
  redis.call('HSET', key, 'batch_until', now() + TURN_MS)
  redis.call('HINCRBY', key, 'batch_bytes', part.bytes)
  redis.call('HINCRBY', key, 'batch_charge', cost)
  call_for_all('RPUSH', key .. ':bids', part.entries)
  for id, position in pairs(part.reused) do redis.call('HSET', key .. ':reused', id, position) end
  call_for_all('HSET', key .. ':ids', interleaved(part.ids, positions))
  call_for_all('HSET', key .. ':items', item_counts)
  count_bidders(part, positions)
  return positions
end

-- Let the batch's bids stand. `details` go into the log; without them, the batch is logged unless it is empty.
local function commit_batch(actor, at, details)
  local first, length = accepted_bids(), redis.call('LLEN', key .. ':bids')
  local bytes, cost, own_bidders = unpack(redis.call('HMGET', key, 'batch_bytes', 'batch_charge', 'batch_own_bidders'))
  own_bidders = redis.call('HINCRBY', key, 'own_bidders', own_bidders)
  redis.call('HINCRBY', key, 'bids', length - first)
  redis.call('HINCRBY', key, 'bytes', bytes)
  redis.call('HSET', key, 'length', length, 'batch', '', 'items', redis.call('HLEN', key .. ':items'),
    'bidders', own_bidders + redis.call('HLEN', key .. ':bidders'))
  redis.call('UNLINK', key .. ':reused')
  charge(key, tonumber(cost))
  if details or length > first then
    details = details or {}
    details.at, details.first, details.count = at, first, length - first
    if length > first then redis.call('ZADD', key .. ':received', at, first) end
    redis.call('HINCRBY', key, 'revision', 1)
    write_log(key, 'add', actor, details)
    if length > first then extend_for_bid(key, at) end
  end
end

-- Which limit in `capacity` the auction would pass with this part, if any.
local function passed_limit(part, new_items, batch_bytes, capacity)
  local bids, bytes = unpack(redis.call('HMGET', key, 'bids', 'bytes'))
  local staged = redis.call('LLEN', key .. ':bids') - accepted_bids()
  if (bids or 0) + staged + #part.ids > capacity.bids then return 'bids' end
  if redis.call('HLEN', key .. ':items') + #new_items > capacity.items then return 'items' end
  if (bytes or 0) + batch_bytes + part.bytes > capacity.bytes then return 'bytes' end
end

-- Check and append a part that an API key has sent. Returns a reply that refuses it, or nothing.
-- `batch` has the `token` of the batch, and whether this part `is_first`.
local function stage_part(part, batch, tenant, capacity, items_declared)
  local token, batch_bytes, batch_charge = unpack(redis.call('HMGET', key, 'batch', 'batch_bytes', 'batch_charge'))
  if batch.is_first then batch_bytes, batch_charge = 0, 0 end
  if (batch.is_first and has_unfinished_batch()) or (not batch.is_first and token ~= batch.token) then
    return {'busy'}
  end
  local taken = taken_ids(part)
  local item_counts, new_items = recounted(key .. ':items', part.items)
  local unknown = items_declared and new_items or {}
  if #taken > 0 or #unknown > 0 then return {'refused', first_faults(taken), first_faults(unknown), ''} end

  give_ids(part, '', redis.call('LLEN', key .. ':bids'))
  local limit = passed_limit(part, new_items, batch_bytes, capacity)
  if limit then return {'full', limit} end
  local cost = part.bytes + BYTES_PER_NAME * (#part.ids + #new_items) + (batch.is_first and RECORD_BYTES or 0)
  if not has_room(tenant, batch_charge + cost, capacity.quota) then return {'over_quota'} end

  if batch.is_first then begin_batch(batch.token) end
  append_part(part, item_counts, cost)
end

-- The positions of the bidder's bids that a part replaces, and the ids in it that other standing bids keep.
-- `replace` is `all`, `same_id` or nil.
local function replaced_bids(part, bidder, replace)
  local own = own_bids(bidder)
  local replaced, kept = replace == 'all' and redis.call('ZRANGE', own, 0, -1) or {}, {}
  local ids, positions = taken_ids(part)
  for i, position in ipairs(positions) do
    if not (replace and redis.call('ZSCORE', own, position)) then
      kept[#kept + 1] = ids[i]
    elseif replace == 'same_id' then
      replaced[#replaced + 1] = position
    end
  end
  return replaced, kept
end

-- Note which invitation these bids came with, what they count against its bidder, and any currency.
local function note_sender(positions, owner, cost, currency)
  local senders = {}
  for i = 1, #positions do senders[i] = owner.invitation end
  call_for_all('HSET', key .. ':via', interleaved(positions, senders))
  redis.call('HINCRBY', key .. ':sent', owner.bidder, cost)
  local currencies = redis.call('HGET', key, 'bidders_currencies') or ' '
  if currency and not currencies:find(' ' .. currency .. ' ', 1, true) then
    redis.call('HSET', key, 'bidders_currencies', currencies .. currency .. ' ')
  end
end
