-- Applies a node's changes. Returns the node's receipt as it was found, whether publishing was refused, the token of the
-- entries that this call added, whether the record has more to read, the entries read, one a line, and the control hash.
-- KEYS: control, receipt, record. ARGV: channel, node, a random text, the receipt that the node expects, the one to leave,
-- its milliseconds, the number of the last entry that the node has read, the record's capacity, the size of a page.
-- Then for each change its field, the version number that it may replace or * for any, its payload, and its labels,
-- one a line, or nothing if it takes the whole field.
-- A full Redis lets a script write on once it has begun, and a deletion may always begin. So flushes still spread.
call('HDEL', KEYS[1], '')
call('HSETNX', KEYS[1], 'epoch', ARGV[3])
local stored = call('HGETALL', KEYS[1])
local control = {}
for i = 1, #stored, 2 do
  control[stored[i]] = stored[i + 1]
end

local last = tonumber(string.match(control.record or '', '^%d+') or '0')
-- Each token digests the one before, so equal tokens mean equal histories, also after a failover.
local token = string.sub(redis.sha1hex((control.record or '') .. ARGV[3]), 1, 15)
local entries, writes, flushed = {}, {}, false
local function set(field, value)
  control[field] = value
  table.insert(writes, field)
  table.insert(writes, value)
end

for i = 10, #ARGV, 4 do
  local field, before = ARGV[i], control[ARGV[i]] or ''
  local number, payload = string.match(before, '^(%d+):(.*)$')
  number = number or '0'
  if payload ~= ARGV[i + 2] and (ARGV[i + 1] == '*' or ARGV[i + 1] == number) then
    set(field, string.format('%d:%s', number + 1, ARGV[i + 2]))
    flushed = flushed or ARGV[i + 1] == '*'
    if ARGV[i + 3] ~= '' then
      -- The generation moves for nodes of format 1. Others learn here which was the last to take the whole field.
      local moved, whole = string.match(control['exact:' .. field] or '', '^([^/]*)/(.*)$')
      set('exact:' .. field, control[field] .. '/' .. (moved == before and whole or before))
      for label in string.gmatch(ARGV[i + 3], '[^\n]+') do
        table.insert(entries, string.format('%d %s %s', last + #entries + 1, token, label))
      end
    end
  end
end

if #entries > 0 then
  if last == 0 then
    call('DEL', KEYS[3])
  end
  call('RPUSH', KEYS[3], unpack(entries))
  last = last + #entries
  set('record', string.format('%d:%s', last, token))
end
local time = flushed and redis.pcall('TIME')
if time and not time.err then
  set('flushed', string.format('%d', time[1] * 1000 + time[2] / 1000))
end
for i = 1, #writes, 4000 do
  call('HSET', KEYS[1], unpack(writes, i, math.min(i + 3999, #writes)))
end
if #entries > 0 then
  call('LTRIM', KEYS[3], -ARGV[8], -1)
end

local page, more = {}, false
local unread = last - tonumber(ARGV[7])
if unread > 0 then
  -- From the node's own last entry on, by which it sees that none is missing.
  local count = unread + 1
  if count > tonumber(ARGV[9]) then
    count = math.min(count, call('LLEN', KEYS[3]))
  end
  more = count > tonumber(ARGV[9])
  page = call('LRANGE', KEYS[3], -count, more and ARGV[9] - count - 1 or -1)
end

local receipt = ARGV[4] ~= '0' and tonumber(call('GET', KEYS[2]) or '') or 0
-- A receipt that is behind stays so until the node has sent again what was lost, because this reply may be lost too.
if ARGV[5] ~= '0' and receipt >= tonumber(ARGV[4]) then
  call('SET', KEYS[2], ARGV[5], 'PX', ARGV[6])
end
local refused = #writes > 0 and type(redis.pcall('PUBLISH', ARGV[1], ARGV[2])) == 'table'
local reply = {string.format('%d', receipt), tostring(refused), token, tostring(more), table.concat(page, '\n')}
for field, value in pairs(control) do
  table.insert(reply, field)
  table.insert(reply, value)
end
return reply
