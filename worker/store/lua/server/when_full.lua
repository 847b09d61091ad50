-- Run any commands as one transaction, even when Redis is full. Returns their replies.
--   commands
allow_when_full()
-- Replies then keep their types, whichever protocol the client speaks.
redis.setresp(3)
local replies = run_commands()
redis.setresp(2)
return replies
