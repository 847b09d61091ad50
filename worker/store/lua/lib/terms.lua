-- The terms that bidders state for themselves, in the auction at `key`.

-- `stated` has the `bidder`, its `terms` as JSON, and their `sha256`.
local function terms_bytes(stated) return RECORD_BYTES + 2 * #stated.terms end

-- In place of any earlier ones. `actor` is the id of the invitation or key. Returns what is stored.
local function store_terms(stated, actor, at)
  local record = cjson.encode({terms = stated.terms, sha256 = stated.sha256, received_at = at, via = actor})
  redis.call('HSET', key, 'version', FORMAT_VERSION)
  redis.call('HSET', key .. ':bidder_terms', stated.bidder, record)
  redis.call('HINCRBY', key, 'revision', 1)
  charge(key, #record)
  write_log(key, 'terms', actor, {at = at, bidder = stated.bidder, sha256 = stated.sha256, terms = stated.terms})
  return record
end
