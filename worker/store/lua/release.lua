-- Take its job from a worker whose process has ended.
allow_when_full()
return release(ARGV[1], ARGV[2] == '1', tonumber(ARGV[3]))
