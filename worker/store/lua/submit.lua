-- Store a job and run RQ's commands that enqueue it, or find the job that this idempotency key already made.
local id, tenant, max_queued, quota, idempotency, fingerprint, version, description, allowed_ms = unpack(ARGV, 1, 9)
local auction_id, auction, notes = unpack(ARGV, 10, 12)

local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier then return {'repeated', redis.call('HGETALL', job_key(earlier))} end
local bytes = RECORD_BYTES + #description + #auction + #notes
local refusal = refuse_job(tenant, max_queued, bytes, quota)
if refusal then return {refusal} end

redis.call('SADD', TENANTS, tenant)
local sequence = redis.call('INCR', index_key(tenant) .. ':sequence')
redis.call('HSET', job_key(id) .. ':data', 'auction', auction, 'notes', notes)
redis.call('HSET', job_key(id), 'version', version, 'id', id, 'tenant', tenant, 'sequence', sequence,
  'description', description, 'created_at', now(), 'attempts', 0, 'allowed_ms', allowed_ms,
  'idempotency', idempotency)
set_status(id, 'queued')
redis.call('ZADD', index_key(tenant), sequence, id)
if auction_id ~= '' then
  redis.call('HSET', job_key(id), 'auction', auction_id)
  redis.call('ZADD', index_key(tenant) .. ':auction:' .. auction_id, sequence, id)
end
-- Only now may a retry be told of the job: whatever fails from here on, the sweep finds it.
remember(idempotency, fingerprint, id)
charge(job_key(id), bytes)
redis.call('HINCRBY', METRICS, 'accepted', 1)
run_commands(13)
return {'accepted', redis.call('HGETALL', job_key(id))}
