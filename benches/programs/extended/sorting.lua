-- Stresses comparisons and swaps in a written-out quicksort, then calls from the
-- built-in sort back into a comparator.

local floor = math.floor
local seed = 977

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function quicksort(items, first, last)
  if first >= last then return end
  local pivot = items[floor((first + last) / 2)]
  local low = first
  local high = last
  while low <= high do
    while items[low] < pivot do low = low + 1 end
    while items[high] > pivot do high = high - 1 end
    if low <= high then
      items[low], items[high] = items[high], items[low]
      low = low + 1
      high = high - 1
    end
  end
  quicksort(items, first, high)
  quicksort(items, low, last)
end

local function sortNumbers(count)
  local numbers = {}
  for i = 1, count do
    numbers[i] = randomBelow(1000000)
  end
  quicksort(numbers, 1, count)
  local checksum = 0
  for i = 1, count do
    checksum = (checksum * 31 + numbers[i]) % 1000003
  end
  return checksum
end

local function rankPlayers(count)
  local players = {}
  for id = 0, count - 1 do
    players[id + 1] = { id = id, score = randomBelow(5000) }
  end
  table.sort(players, function(a, b)
    if a.score ~= b.score then return a.score > b.score end
    return a.id < b.id
  end)
  local checksum = 0
  for i = 1, count do
    checksum = (checksum * 31 + players[i].id) % 1000003
  end
  return checksum
end

local rounds = 3
for _ = 1, rounds do
  print(sortNumbers(150000))
  print(rankPlayers(40000))
end
