-- A bidder's latest bids that amendments have withdrawn. Each comes as in own.lua, with the time and the cause.
--   bidder
--   most
local all, found = cjson.decode(redis.call('HGET', key .. ':misfits', args.bidder) or '[]'), {}
for i = math.max(1, #all - args.most + 1), #all do
  local position = all[i].position
  found[#found + 1] = {
    all[i].number, redis.call('LINDEX', key .. ':bids', position), redis.call('HGET', key .. ':via', position) or '',
    all[i].at, all[i].cause,
  }
end
return {'read', found}
