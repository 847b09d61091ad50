-- Set a field of a hash, even when Redis is full.
allow_when_full()
return redis.call('HSET', ARGV[1], ARGV[2], ARGV[3])
