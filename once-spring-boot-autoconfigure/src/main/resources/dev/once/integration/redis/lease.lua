-- Renews a lease, or with 0 milliseconds releases it, if the token still holds it.
-- KEYS: value, lease. ARGV: token, milliseconds.
if call('GET', KEYS[2]) ~= ARGV[1] then
  return {'lost'}
end
call('PEXPIRE', KEYS[2], ARGV[2])
return {'held'}
