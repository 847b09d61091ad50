-- Store a job and enqueue it, or find the job that this idempotency key already made.
local id, tenant, max_queued, idempotency, fingerprint, version, description, allowed_ms = unpack(ARGV, 1, 8)
local auction_id, auction, notes = unpack(ARGV, 9, 11)

local earlier, differs = recall(idempotency, fingerprint)
if differs then return {'key_reused'} end
if earlier then return {'repeated', redis.call('HGETALL', job_key(earlier))} end
if redis.call('LLEN', RQ_QUEUE .. tenant) >= tonumber(max_queued) then return {'queue_full'} end

local sequence = redis.call('INCR', index_key(tenant) .. ':sequence')
redis.call('HSET', job_key(id), 'version', version, 'id', id, 'tenant', tenant, 'sequence', sequence,
  'description', description, 'created_at', now(), 'attempts', 0, 'allowed_ms', allowed_ms,
  'idempotency', idempotency)
redis.call('HSET', job_key(id) .. ':data', 'auction', auction, 'notes', notes)
redis.call('ZADD', index_key(tenant), sequence, id)
if auction_id ~= '' then
  redis.call('HSET', job_key(id), 'auction', auction_id)
  redis.call('ZADD', index_key(tenant) .. ':auction:' .. auction_id, sequence, id)
end
redis.call('HSET', RQ_JOB .. id, unpack(ARGV, 12))
redis.call('SADD', RQ_QUEUES, RQ_QUEUE .. tenant)
redis.call('HINCRBY', METRICS, 'accepted', 1)
remember(idempotency, fingerprint, id)
enqueue(id, tenant, 'RPUSH')
return {'accepted', redis.call('HGETALL', job_key(id))}
