-- Applies a node's changes. Returns the node's receipt as it was found, whether publishing was refused, and the control hash.
-- KEYS: control, receipt. ARGV: channel, node, an epoch in case there is none, the receipt that the node expects,
-- the one to leave, its milliseconds, then for each change its field, the version number that it may replace or * for any,
-- and its payload.
-- A full Redis lets a script write on once it has begun, and a deletion may always begin. So flushes still spread.
call('HDEL', KEYS[1], '')
call('HSETNX', KEYS[1], 'epoch', ARGV[3])
local changed = false
for i = 7, #ARGV, 3 do
  local number, payload = string.match(call('HGET', KEYS[1], ARGV[i]) or '', '^(%d+):(.*)$')
  number = number or '0'
  if payload ~= ARGV[i + 2] and (ARGV[i + 1] == '*' or ARGV[i + 1] == number) then
    call('HSET', KEYS[1], ARGV[i], string.format('%d:%s', number + 1, ARGV[i + 2]))
    changed = true
  end
end
local receipt = ARGV[4] ~= '0' and tonumber(call('GET', KEYS[2]) or '') or 0
-- A receipt that is behind stays so until the node has sent again what was lost, because this reply may be lost too.
if ARGV[5] ~= '0' and receipt >= tonumber(ARGV[4]) then
  call('SET', KEYS[2], ARGV[5], 'PX', ARGV[6])
end
local refused = changed and type(redis.pcall('PUBLISH', ARGV[1], ARGV[2])) == 'table'
local reply = call('HGETALL', KEYS[1])
table.insert(reply, 1, string.format('%d', receipt))
table.insert(reply, 2, tostring(refused))
return reply
