-- Stresses reads, writes and swaps in short lists: counts the prefix reversals that
-- bring the lowest card to the top, for every ordering of a deck.

local function countFlips(deck, scratch)
  for i = 1, #deck do
    scratch[i] = deck[i]
  end
  local flips = 0
  while scratch[1] ~= 1 do
    local low = 1
    local high = scratch[1]
    while low < high do
      scratch[low], scratch[high] = scratch[high], scratch[low]
      low = low + 1
      high = high - 1
    end
    flips = flips + 1
  end
  return flips
end

-- Heap's algorithm: each ordering differs from the last by one swap.
local function survey(size)
  local deck = {}
  local scratch = {}
  local turns = {}
  for card = 1, size do
    deck[card] = card
    scratch[card] = 0
    turns[card] = 1
  end
  local total = 0
  local most = 0
  local level = 2
  while level <= size do
    if turns[level] < level then
      local other = level % 2 == 1 and 1 or turns[level]
      deck[other], deck[level] = deck[level], deck[other]
      local flips = countFlips(deck, scratch)
      total = total + flips
      if flips > most then most = flips end
      turns[level] = turns[level] + 1
      level = 2
    else
      turns[level] = 1
      level = level + 1
    end
  end
  print(string.format("%d cards: %d flips, at most %d", size, total, most))
end

for _, size in ipairs({ 7, 8, 9, 9 }) do
  survey(size)
end
