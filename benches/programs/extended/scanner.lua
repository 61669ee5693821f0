-- Stresses indexing, comparing and slicing of strings: a tokeniser for a small
-- language, with a checksum of what it finds. Lua reads bytes, as its programmers would.

local byte, sub = string.byte, string.sub

local function isDigit(c)
  return c >= 48 and c <= 57
end

local function isLetter(c)
  return c >= 97 and c <= 122 or c == 95
end

local keywords = {["let"] = true, ["while"] = true, ["return"] = true}

local function scan(source, counts)
  local checksum = 0
  local at = 1
  while at <= #source do
    local start = at
    local c = byte(source, at)
    at = at + 1
    if c ~= 32 then
      if isDigit(c) then
        local number = c - 48
        while isDigit(byte(source, at)) do
          number = number * 10 + byte(source, at) - 48
          at = at + 1
        end
        checksum = checksum + number
        counts.numbers = counts.numbers + 1
      elseif isLetter(c) then
        while isLetter(byte(source, at)) or isDigit(byte(source, at)) do at = at + 1 end
        if keywords[sub(source, start, at - 1)] then
          counts.keywords = counts.keywords + 1
        else
          counts.names = counts.names + 1
        end
      else
        checksum = checksum + c
        counts.symbols = counts.symbols + 1
      end
    end
  end
  return checksum
end

local line = "let total_2 = 1024; while (remaining > 17) { total_2 = total_2 * 31 + x; } return total_2;"
local source = line:rep(200)
local counts = {numbers = 0, keywords = 0, names = 0, symbols = 0}
local checksum = 0
for _ = 1, 250 do
  checksum = checksum + scan(source, counts)
end
print(checksum)
print(counts.numbers .. " " .. counts.keywords .. " " .. counts.names .. " " .. counts.symbols)
