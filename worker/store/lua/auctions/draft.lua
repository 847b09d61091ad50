-- Stage one part of the lots and first bids of an auction that is not open yet. open.lua comes next.
--   part      JSON
--   batch     its `token`, and whether this part `is_first`
--   tenant
--   capacity  the most `bids`, `items` and `bytes` of an auction, and the tenant's `quota`
local DRAFT_MS = 600000
local refusal = stage_part(cjson.decode(args.part), args.batch, args.tenant, args.capacity, false)
if refusal then return refusal end
-- Nobody else knows of a draft, so nobody else could clear it away.
for _, suffix in ipairs(DRAFT_KEYS) do redis.call('PEXPIRE', key .. suffix, DRAFT_MS) end
return {'staged'}
