-- Records from one of a tenant's indexes of jobs, newest first.
--   tenant
--   subset  optional: a status, or `auction:ID`
--   below   where to begin, as a bound on the sequence number
--   count
local index = index_key(args.tenant) .. (args.subset and ':' .. args.subset or '')
local records, offset = {}, 0
repeat
  local ids = redis.call('ZREVRANGEBYSCORE', index, args.below, '-inf', 'LIMIT', offset, args.count - #records)
  for _, id in ipairs(ids) do
    if not is_explanation(id) then records[#records + 1] = redis.call('HGETALL', job_key(id)) end
  end
  offset = offset + #ids
until #ids == 0 or #records == args.count
return records
