-- Forget a worker whose process has ended.
return release(ARGV[1], ARGV[2] == '1', tonumber(ARGV[3]))
