-- Which of some commands this user may not run. Runs none of them.
--   probes  each a command with its arguments, as one line
local missing = {}
for _, line in ipairs(args.probes) do
  local words = {}
  for word in line:gmatch('%S+') do words[#words + 1] = word end
  local known, allowed = pcall(redis.acl_check_cmd, unpack(words))
  if not (known and allowed) then missing[#missing + 1] = line end
end
-- This write changes nothing, and fails on a replica or while Redis cannot save.
if #missing == 0 then allow_when_full() end
return missing
