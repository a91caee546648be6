-- Stores a value and ends its lease. Without the lease it stores only where there is no holder, and no value but
-- the one that the run passed over.
-- KEYS: value, lease. ARGV: token, value, its expiry in milliseconds on Redis's clock, the checksum of that value.
local holder = call('GET', KEYS[2])
if holder == ARGV[1] then
  call('DEL', KEYS[2])
elseif holder then
  return {'superseded'}
else
  local value = redis.pcall('GET', KEYS[1])
  if type(value) == 'string' and checksum(value) ~= ARGV[4] then
    return {'superseded'}
  end
end
call('SET', KEYS[1], ARGV[2])
call('PEXPIREAT', KEYS[1], ARGV[3])
return {'stored'}
