-- Compares two versions of a document: the longest common subsequence of their lines, and the
-- edit distance within each pair of changed lines.

local seed = 202

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local words = { "salmon", "river", "gravel", "spawn", "current", "the", "of", "upstream", "silver", "tide" }
local max, min, byte = math.max, math.min, string.byte

local function sentence()
  local parts = {}
  for i = 1, 4 + randomBelow(5) do parts[i] = words[1 + randomBelow(#words)] end
  return table.concat(parts, " ")
end

local function revise(lines)
  local revised = {}
  for _, line in ipairs(lines) do
    local roll = randomBelow(100)
    if roll < 25 then
      revised[#revised + 1] = line:sub(1, 10) .. sentence()
    elseif roll < 30 then
      revised[#revised + 1] = line
      revised[#revised + 1] = sentence()
    elseif roll >= 35 then
      revised[#revised + 1] = line
    end
  end
  return revised
end

local function commonLengths(a, b)
  local lengths = {}
  for i = 1, #a + 1 do
    local row = {}
    for j = 1, #b + 1 do row[j] = 0 end
    lengths[i] = row
  end
  for i = #a, 1, -1 do
    for j = #b, 1, -1 do
      if a[i] == b[j] then
        lengths[i][j] = lengths[i + 1][j + 1] + 1
      else
        lengths[i][j] = max(lengths[i + 1][j], lengths[i][j + 1])
      end
    end
  end
  return lengths
end

local function diff(a, b)
  local lengths = commonLengths(a, b)
  local edits = {}
  local i, j = 1, 1
  while i <= #a or j <= #b do
    if i <= #a and j <= #b and a[i] == b[j] then
      edits[#edits + 1] = { sign = " ", line = a[i] }
      i = i + 1
      j = j + 1
    elseif j > #b or i <= #a and lengths[i + 1][j] >= lengths[i][j + 1] then
      edits[#edits + 1] = { sign = "-", line = a[i] }
      i = i + 1
    else
      edits[#edits + 1] = { sign = "+", line = b[j] }
      j = j + 1
    end
  end
  return edits
end

local function distance(from, to)
  local previous = {}
  for j = 1, #to + 1 do previous[j] = j - 1 end
  for i = 1, #from do
    local current = { i }
    for j = 1, #to do
      local cost = byte(from, i) == byte(to, j) and 0 or 1
      current[j + 1] = min(previous[j + 1] + 1, current[j] + 1, previous[j] + cost)
    end
    previous = current
  end
  return previous[#to + 1]
end

local changed, typed = 0, 0
for _ = 1, 30 do
  local old = {}
  for i = 1, 350 do old[i] = sentence() end
  local edits = diff(old, revise(old))
  for k = 1, #edits do
    if edits[k].sign ~= " " then changed = changed + 1 end
    if k > 1 and edits[k].sign == "+" and edits[k - 1].sign == "-" then
      typed = typed + distance(edits[k - 1].line, edits[k].line)
    end
  end
end
print(changed)
print(typed)
