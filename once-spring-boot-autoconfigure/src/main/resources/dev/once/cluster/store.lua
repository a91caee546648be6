-- Stores a value and ends its lease. Without the lease it stores only where there is neither value nor holder.
-- KEYS: value, lease. ARGV: token, value, its expiry in milliseconds on Redis's clock.
local holder = call('GET', KEYS[2])
if holder == ARGV[1] then
  call('DEL', KEYS[2])
elseif holder or call('EXISTS', KEYS[1]) == 1 then
  return {'superseded'}
end
call('SET', KEYS[1], ARGV[2])
call('PEXPIREAT', KEYS[1], ARGV[3])
return {'stored'}
