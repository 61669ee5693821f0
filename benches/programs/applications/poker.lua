-- Deals five-card poker to a table of players, who each draw once, and ranks the hands.

local seed = 1404

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local SUITS = { "clubs", "diamonds", "hearts", "spades" }
local PLAYERS = { "Annabel", "Bartholomew", "Clementine", "Dominic" }
local CATEGORIES = {
  "high card", "one pair", "two pairs", "three of a kind", "straight",
  "flush", "full house", "four of a kind", "straight flush",
}
local STRENGTH = {}
for i, category in ipairs(CATEGORIES) do STRENGTH[category] = i end
local COMPLETE = { straight = true, flush = true, ["full house"] = true, ["straight flush"] = true }

local DECK = {}
for _, suit in ipairs(SUITS) do
  for rank = 2, 14 do DECK[#DECK + 1] = { rank = rank, suit = suit } end
end

-- Makes the cards up to five.
local function deal(deck, cards)
  for i = #cards + 1, 5 do
    local chosen, last = randomBelow(#deck) + 1, #deck
    deck[chosen], deck[last] = deck[last], deck[chosen]
    cards[i] = table.remove(deck)
  end
  return cards
end

local Hand = {}
Hand.__index = Hand

local function groupBefore(a, b)
  if #a ~= #b then return #a > #b end
  return a[1].rank > b[1].rank
end

function Hand.new(cards)
  -- The cards by rank: the largest group first, and then the highest.
  local groups, byRank, ranks = {}, {}, {}
  for _, card in ipairs(cards) do
    local group = byRank[card.rank]
    if group then
      group[#group + 1] = card
    else
      group = { card }
      byRank[card.rank], groups[#groups + 1] = group, group
    end
  end
  table.sort(groups, groupBefore)
  for i, group in ipairs(groups) do ranks[i] = group[1].rank end
  local hand = setmetatable({ cards = cards, groups = groups, ranks = ranks }, Hand)
  hand.category = hand:classify()
  hand.strength = STRENGTH[hand.category]
  return hand
end

function Hand:isFlush()
  local suit = self.cards[1].suit
  for _, card in ipairs(self.cards) do
    if card.suit ~= suit then return false end
  end
  return true
end

-- An ace is always high.
function Hand:isStraight()
  return self.ranks[1] - self.ranks[#self.ranks] == 4
end

function Hand:classify()
  local first, second = #self.groups[1], #self.groups[2]
  if first == 4 then return "four of a kind" end
  if first == 3 then return second == 2 and "full house" or "three of a kind" end
  if first == 2 then return second == 2 and "two pairs" or "one pair" end
  if self:isFlush() then return self:isStraight() and "straight flush" or "flush" end
  return self:isStraight() and "straight" or "high card"
end

function Hand.__lt(a, b)
  if a.strength ~= b.strength then return a.strength < b.strength end
  for i, rank in ipairs(a.ranks) do
    if rank ~= b.ranks[i] then return rank < b.ranks[i] end
  end
  return false
end

function Hand:draw(deck)
  local kept = {}
  if COMPLETE[self.category] then
    kept = self.cards
  elseif self.category == "high card" then
    kept = { self.groups[1][1], self.groups[2][1] }
  else
    for _, group in ipairs(self.groups) do
      if #group > 1 then
        for _, card in ipairs(group) do kept[#kept + 1] = card end
      end
    end
  end
  return Hand.new(deal(deck, kept))
end

local seen, chips = {}, {}
for _, player in ipairs(PLAYERS) do chips[player] = 0 end
for _ = 1, 22000 do
  local deck, hands = {}, {}
  for i, card in ipairs(DECK) do deck[i] = card end
  for i = 1, #PLAYERS do hands[i] = Hand.new(deal(deck, {})) end
  for i, hand in ipairs(hands) do hands[i] = hand:draw(deck) end
  local best, winners = hands[1], 0
  for i = 2, #hands do
    if best < hands[i] then best = hands[i] end
  end
  for _, hand in ipairs(hands) do
    if not (hand < best) then winners = winners + 1 end
  end
  for i, player in ipairs(PLAYERS) do
    local hand = hands[i]
    seen[hand.category] = (seen[hand.category] or 0) + 1
    chips[player] = chips[player] + (hand < best and -3 or math.floor(12 / winners) - 3)
  end
end
for _, category in ipairs(CATEGORIES) do print(category .. ": " .. (seen[category] or 0)) end
local parts = {}
for i, player in ipairs(PLAYERS) do parts[i] = player .. " " .. chips[player] end
print(table.concat(parts, ", "))
