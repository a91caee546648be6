-- Returns a key's value, or else tries to take its lease.
-- KEYS: value, lease. ARGV: token, the lease's milliseconds or 0 to only read,
-- the milliseconds that a value must have left, the checksum of a value to pass over, the token of a holder to replace,
-- the number of the last entry in the record that names the key.
local passedOver = ARGV[4]
local left = call('PTTL', KEYS[1])
if left > tonumber(ARGV[3]) then
  local value = redis.pcall('GET', KEYS[1])
  if type(value) == 'string' and (passedOver == '' or checksum(value) ~= passedOver) then
    -- The node would refuse a value from before that flush, and this spares it a round trip.
    local position = string.match(value, '^{"once":2,"stamp":"%x+:(%x+):')
    if not position or tonumber(position, 16) >= tonumber(ARGV[6]) then
      return {'value', value, string.format('%d', left), checksum(value)}
    end
    passedOver = checksum(value)
  end
end
-- Before the lease is taken, since Redis does not undo a script that fails.
local time = call('TIME')
local now = string.format('%d', time[1] * 1000 + time[2] / 1000)
if ARGV[2] == '0' then
  return {'none', now, '', passedOver}
end
local holder = call('SET', KEYS[2], ARGV[1], 'NX', 'PX', ARGV[2]) and ARGV[1] or call('GET', KEYS[2])
if holder == ARGV[5] then
  call('SET', KEYS[2], ARGV[1], 'PX', ARGV[2])
  holder = ARGV[1]
end
return {holder == ARGV[1] and 'granted' or 'held', now, holder, passedOver}
