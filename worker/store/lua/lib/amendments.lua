-- Changing the lots of the auction at `key`.

-- Withdraw bids that an amendment has left without a place, and keep them to show to their bidder.
local function withdraw_misfits(group, actor, at)
  if group.bidder then
    local shown = cjson.decode(redis.call('HGET', key .. ':misfits', group.bidder) or '[]')
    for _, position in ipairs(group.positions) do
      local number = tonumber(redis.call('ZSCORE', own_bids(group.bidder), position) or 0)
      shown[#shown + 1] = {number = number, position = position, at = at, cause = group.cause}
    end
    redis.call('HSET', key .. ':misfits', group.bidder, cjson.encode(shown))
  end
  withdraw_bids(group.positions, actor, at, group.cause)
end

-- The catalogue that the auction opened with is kept for its archive.
local function replace_catalogue(catalogue, added, removed)
  redis.call('SET', key .. ':announced', redis.call('GET', key .. ':listed'), 'NX')
  redis.call('SET', key .. ':listed', catalogue)
  for _, item in ipairs(added) do redis.call('HINCRBY', key .. ':items', item, 1) end
  for _, item in ipairs(removed) do uncount(key .. ':items', item, 1) end
  redis.call('HSET', key, 'version', FORMAT_VERSION, 'items', redis.call('HLEN', key .. ':items'))
  redis.call('HINCRBY', key, 'revision', 1)
end
