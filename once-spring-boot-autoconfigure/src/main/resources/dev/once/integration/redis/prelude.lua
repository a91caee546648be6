-- Goes before every script. call is redis.call, except that it names a command that the ACL refuses, as Redis does not.
local function call(command, ...)
  local reply = redis.pcall(command, ...)
  if type(reply) ~= 'table' or not reply.err then
    return reply
  end
  if string.find(reply.err, 'user executing the script') or string.find(reply.err, 'no permissions') then
    error('NOPERM once:' .. command, 0)
  end
  -- The command changed nothing. Repeating it raises Redis's own error, which clients act on.
  return redis.call(command, ...)
end

-- Tells one stored value from another by its length and its opening, which holds its stamp and its build.
local function checksum(value)
  return #value .. ':' .. redis.sha1hex(string.sub(value, 1, 160))
end
