-- Applies a node's changes, and returns what has changed since its last sync. docs/redis-format.md explains the keys.
-- KEYS: control, record, log, head. ARGV: the number and digest at which the node read the log last, the number of the last
-- entry that it has read of the record, the size of a page. With no more than these it only reads, and returns nothing if the
-- log cannot answer.
-- Further KEYS: receipt, writers. Further ARGV, from 5: channel, message, node, a random text, the receipt that the node expects,
-- the one to leave, its milliseconds, the record's capacity, the milliseconds for which the node registers as a writer (0 as it
-- stops, and nothing for no change), the fields that it can flush. Then for each change its field, the version number that it
-- may replace or * for any, its payload, and its labels, one a line, or nothing if it takes the whole field.
local LOG_LINES, QUIET_MILLIS, MESSAGE_ENTRIES, MESSAGE_BYTES, NEVER = 256, 100, 500, 65536, 2 ^ 52
local head = call('GET', KEYS[4]) or ''
local number, digest, last, announced, announcedLast, publishedAt, sweepAt =
  string.match(head, '^(%d+) (%x+) (%d+) (%d+) (%d+) (%d+) (%d+)$')
number, last = tonumber(number or 0), tonumber(last or 0)

-- The lines that lead from the hash as the node knows it to the present one, unless they are gone or more than so many.
local function unreadLines(most)
  local unread = number - tonumber(ARGV[1])
  if ARGV[2] == digest then
    return {}
  elseif unread > 0 and unread <= most then
    local lines = call('LRANGE', KEYS[3], -unread, -1)
    return #lines == unread and string.match(lines[1], '^%x+') == ARGV[2] and lines
  end
end

-- From the node's own last entry on, by which it sees that none is missing. Also tells whether there are more.
local function unreadEntries()
  local count, size = last - tonumber(ARGV[3]) + 1, tonumber(ARGV[4])
  if count <= 1 then
    return {}, false
  elseif count > size then
    count = math.min(count, call('LLEN', KEYS[2]))
    if count == 0 then
      -- The record has been evicted.
      return {}, false
    end
  end
  return call('LRANGE', KEYS[2], -count, count > size and size - count - 1 or -1), count > size
end

if #ARGV == 4 then
  local lines, entries = unreadLines(LOG_LINES), unreadEntries()
  -- A node of an earlier release adds entries without moving the head.
  if not lines or (last > tonumber(ARGV[3]) and tonumber(string.match(entries[#entries] or '', '^%d+') or 0) ~= last) then
    return {}
  end
  return {head, table.concat(lines, '\n\n'), table.concat(entries, '\n')}
end

-- A full Redis lets a script write on once it has begun, and a deletion may always begin. So flushes still spread.
call('HDEL', KEYS[1], '')
call('HSETNX', KEYS[1], 'epoch', ARGV[8])
local stored = call('HGETALL', KEYS[1])
local function digestOfStored()
  return string.sub(redis.sha1hex(table.concat(stored, '\n')), 1, 15)
end
local found = digestOfStored()
local foreign = found ~= digest
if foreign then
  -- Somebody who keeps no log has changed the hash, or Redis has reordered it as it grew. So every node must read all of it.
  call('DEL', KEYS[3])
  number, digest = number + 1, found
  announced = announced or number
  -- Such a node sends a message of its own.
  announced = tonumber(announced) == number - 1 and number or announced
end

local place, writes, grown, flushed = nil, {}, false, false
local function placeOf(field)
  if not place then
    place = {}
    for i = 1, #stored, 2 do
      place[stored[i]] = i + 1
    end
  end
  return place[field]
end
local function get(field)
  return stored[placeOf(field)] or ''
end
local function set(field, value)
  if not placeOf(field) then
    grown, place[field] = true, #stored + 2
    table.insert(stored, field)
  end
  stored[place[field]] = value
  table.insert(writes, field)
  table.insert(writes, value)
end
local function count(field)
  return tonumber(string.match(get(field), '^(%d+):') or 0)
end

-- Without TIME in the ACL, flushes still spread. But no message is held back, and no crash is noticed.
local time = redis.pcall('TIME')
local now = not time.err and time[1] * 1000 + math.floor(time[2] / 1000)
sweepAt = tonumber(sweepAt or 0)
if ARGV[13] == '0' then
  call('HDEL', KEYS[6], ARGV[7])
elseif now and ARGV[13] ~= '' then
  call('HSET', KEYS[6], ARGV[7], string.format('%d %s', now + ARGV[13], ARGV[14]))
  sweepAt = math.min(sweepAt, now + ARGV[13])
end
-- A vanished writer is removed and flushed for in one step, so that happens once however many nodes are left.
local vanished = 0
if now and now >= sweepAt then
  local writers, owed = call('HGETALL', KEYS[6]), {}
  sweepAt = NEVER
  for i = 1, #writers, 2 do
    local deadline, fields = string.match(writers[i + 1], '^(%d*)(.*)$')
    if (tonumber(deadline) or 0) > now then
      sweepAt = math.min(sweepAt, tonumber(deadline))
    else
      call('HDEL', KEYS[6], writers[i])
      vanished = vanished + 1
      for field in string.gmatch(fields, '%S+') do
        owed[field] = true
      end
    end
  end
  for field in pairs(owed) do
    set(field, string.format('%d:%s', count(field) + 1, ARGV[8]))
    flushed = true
  end
end

last = foreign and count('record') or last
-- Each token digests the one before, so equal tokens mean equal histories, also after a failover.
local token = string.sub(redis.sha1hex((#ARGV > 14 and get('record') or '') .. ARGV[8]), 1, 15)
local added = {}
for i = 15, #ARGV, 4 do
  local field, before = ARGV[i], get(ARGV[i])
  if string.match(before, '^%d+:(.*)$') ~= ARGV[i + 2] and (ARGV[i + 1] == '*' or tonumber(ARGV[i + 1]) == count(field)) then
    set(field, string.format('%d:%s', count(field) + 1, ARGV[i + 2]))
    flushed = flushed or ARGV[i + 1] == '*'
    if ARGV[i + 3] ~= '' then
      -- The generation moves for nodes of format 1. Others learn here which was the last to take the whole field.
      local moved, whole = string.match(get('exact:' .. field), '^([^/]*)/(.*)$')
      set('exact:' .. field, get(field) .. '/' .. (moved == before and whole or before))
      for label in string.gmatch(ARGV[i + 3], '[^\n]+') do
        table.insert(added, string.format('%d %s %s', last + #added + 1, token, label))
      end
    end
  end
end

if #added > 0 then
  if last == 0 then
    call('DEL', KEYS[2])
  end
  call('RPUSH', KEYS[2], unpack(added))
  last = last + #added
  set('record', string.format('%d:%s', last, token))
end
if flushed and now then
  set('flushed', string.format('%d', now))
end
for i = 1, #writes, 4000 do
  call('HSET', KEYS[1], unpack(writes, i, math.min(i + 3999, #writes)))
end
if #added > 0 then
  call('LTRIM', KEYS[2], -ARGV[12], -1)
end
if #writes > 0 then
  call('RPUSH', KEYS[3], digest .. '\n' .. table.concat(writes, '\n'))
  call('LTRIM', KEYS[3], -LOG_LINES, -1)
  -- The digest depends on the order of the fields, and only Redis knows where a new one stands.
  stored = grown and call('HGETALL', KEYS[1]) or stored
  number, digest = number + 1, digestOfStored()
end

local receipt = ARGV[9] ~= '0' and tonumber(call('GET', KEYS[5]) or '') or 0
-- A receipt that is behind stays so until the node has sent again what was lost, because this reply may be lost too.
if ARGV[10] ~= '0' and receipt >= tonumber(ARGV[9]) then
  call('SET', KEYS[5], ARGV[10], 'PX', ARGV[11])
end

-- A message that is held back goes out with a later sync. A node that stops has none, so its message goes now.
local untold, untoldEntries = number - announced, last - (announcedLast or 0)
local publishes = untold > 0 and (not now or ARGV[13] == '0' or math.abs(now - (publishedAt or 0)) >= QUIET_MILLIS)
if publishes then
  announced, announcedLast, publishedAt = number, last, now or 0
end
local moved = string.format('%d %s %d %d %d %d %d', number, digest, last, announced, announcedLast or 0, publishedAt or 0, sweepAt)
local refused = false
if publishes then
  -- It holds the changes since the last message, unless they are too many, so a node that has read that one needs no sync.
  local news = ''
  if untoldEntries >= 0 and untoldEntries <= MESSAGE_ENTRIES then
    local entries = untoldEntries > 0 and call('LRANGE', KEYS[2], -untoldEntries - 1, -1) or {}
    news = table.concat({'', moved, table.concat(call('LRANGE', KEYS[3], -untold, -1), '\n\n'), table.concat(entries, '\n')}, '\t')
  end
  refused = type(redis.pcall('PUBLISH', ARGV[5], ARGV[6] .. (#news <= MESSAGE_BYTES and news or ''))) == 'table'
end
if moved ~= head then
  call('SET', KEYS[4], moved)
end

-- A line holds about four fields, so a small hash can be shorter than its log.
local lines = unreadLines(math.max(1, #stored / 8))
local entries, more = unreadEntries()
local reply = {moved, table.concat(lines or {}, '\n\n'), table.concat(entries, '\n'), tostring(more),
  string.format('%d', receipt), token, tostring(refused), tostring(vanished)}
for _, word in ipairs(lines and {} or stored) do
  table.insert(reply, word)
end
return reply
