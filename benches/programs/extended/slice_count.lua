-- Stresses slices of a string as keys: counting the runs of four and of eight letters in a genome.

local seed = 1414

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function count(genome, width)
  local counts = {}
  for i = 1, #genome - width + 1 do
    local run = genome:sub(i, i + width - 1)
    counts[run] = (counts[run] or 0) + 1
  end
  return counts
end

local letters = {}
for i = 1, 200000 do
  local at = 1 + math.min(randomBelow(4), randomBelow(4))
  letters[i] = ("acgt"):sub(at, at)
end
local genome = table.concat(letters)
local total = 0
for _ = 1, 10 do total = total + count(genome, 4)["acca"] + count(genome, 8)["aaccaaca"] end
print(total)
