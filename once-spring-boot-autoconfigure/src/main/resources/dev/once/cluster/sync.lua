-- Applies a node's changes and returns the control hash.
-- KEYS: control. ARGV: channel, node, an epoch in case there is none, then for each change
-- its field, the version number that it may replace or * for any, and its payload.
-- A full Redis lets a script write on once it has begun, and a deletion may always begin. So flushes still spread.
redis.call('HDEL', KEYS[1], '')
redis.call('HSETNX', KEYS[1], 'epoch', ARGV[3])
local changed = false
for i = 4, #ARGV, 3 do
  local number, payload = string.match(redis.call('HGET', KEYS[1], ARGV[i]) or '', '^(%d+):(.*)$')
  number = number or '0'
  if payload ~= ARGV[i + 2] and (ARGV[i + 1] == '*' or ARGV[i + 1] == number) then
    redis.call('HSET', KEYS[1], ARGV[i], string.format('%d:%s', number + 1, ARGV[i + 2]))
    changed = true
  end
end
if changed then
  redis.call('PUBLISH', ARGV[1], ARGV[2])
end
return redis.call('HGETALL', KEYS[1])
