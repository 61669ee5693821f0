-- Counts ranked ballots in many districts, by instant runoff and by head-to-head contests.

local seed = 1101

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local PARTIES = {
  { name = "Agrarian", position = { 30, 70 } },
  { name = "Conservative", position = { 72, 62 } },
  { name = "Environmental", position = { 28, 30 } },
  { name = "Independent", position = { 52, 50 } },
  { name = "Liberal", position = { 64, 32 } },
  { name = "Socialist", position = { 20, 48 } },
}
local NAMES = {}
for i, party in ipairs(PARTIES) do NAMES[i] = party.name end

local function distance(a, b)
  return (a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2
end

local Ballot = {}
Ballot.__index = Ballot

function Ballot.new(ranking)
  return setmetatable({ ranking = ranking }, Ballot)
end

-- A voter ranks the few parties that stand nearest.
function Ballot.cast(opinion)
  local nearest, away = {}, {}
  for i, party in ipairs(PARTIES) do
    nearest[i], away[i] = i, distance(party.position, opinion)
  end
  table.sort(nearest, function(a, b)
    if away[a] ~= away[b] then return away[a] < away[b] end
    return a < b
  end)
  local ranking = {}
  for i = 1, 2 + randomBelow(4) do ranking[i] = NAMES[nearest[i]] end
  return Ballot.new(ranking)
end

function Ballot:isSpoilt()
  return #self.ranking == 0
end

function Ballot:choiceAmong(tally)
  for _, name in ipairs(self.ranking) do
    if tally[name] then return name end
  end
end

function Ballot:prefers(first, second)
  for _, name in ipairs(self.ranking) do
    if name == first or name == second then return name == first end
  end
  return false
end

local function poll(voters)
  local left, bottom = randomBelow(40), randomBelow(40)
  local ballots = {}
  for i = 1, voters do
    if randomBelow(50) == 0 then
      ballots[i] = Ballot.new({})
    else
      ballots[i] = Ballot.cast({ left + randomBelow(60), bottom + randomBelow(60) })
    end
  end
  return ballots
end

local function runoff(ballots)
  local standing = {}
  for i, name in ipairs(NAMES) do standing[i] = name end
  while true do
    local tally = {}
    for _, name in ipairs(standing) do tally[name] = 0 end
    for _, ballot in ipairs(ballots) do
      local choice = ballot:choiceAmong(tally)
      if choice then tally[choice] = tally[choice] + 1 end
    end
    local leader, last, total = standing[1], 1, 0
    for i, name in ipairs(standing) do
      total = total + tally[name]
      if tally[name] > tally[leader] then leader = name end
      if tally[name] < tally[standing[last]] then last = i end
    end
    if 2 * tally[leader] > total then return leader, #NAMES - #standing + 1 end
    table.remove(standing, last)
  end
end

-- The party that beats every other one, if there is such a party.
local function condorcetWinner(ballots)
  local support = {}
  for _, first in ipairs(NAMES) do
    support[first] = {}
    for _, second in ipairs(NAMES) do
      if first ~= second then
        local count = 0
        for _, ballot in ipairs(ballots) do
          if ballot:prefers(first, second) then count = count + 1 end
        end
        support[first][second] = count
      end
    end
  end
  local function beatsAll(a)
    for _, b in ipairs(NAMES) do
      if a ~= b and support[a][b] <= support[b][a] then return false end
    end
    return true
  end
  for _, name in ipairs(NAMES) do
    if beatsAll(name) then return name end
  end
end

local seats = {}
local counted, allRounds, agreed, cycles = 0, 0, 0, 0
for _ = 1, 170 do
  local ballots = {}
  for _, ballot in ipairs(poll(400 + randomBelow(200))) do
    if not ballot:isSpoilt() then ballots[#ballots + 1] = ballot end
  end
  local winner, rounds = runoff(ballots)
  seats[winner] = (seats[winner] or 0) + 1
  counted = counted + #ballots
  allRounds = allRounds + rounds
  local name = condorcetWinner(ballots)
  if not name then
    cycles = cycles + 1
  elseif name == winner then
    agreed = agreed + 1
  end
end
print(counted .. " ballots in " .. allRounds .. " rounds")
local parts = {}
for i, name in ipairs(NAMES) do parts[i] = name .. " " .. (seats[name] or 0) end
print(table.concat(parts, ", "))
print(agreed .. " agreed, " .. cycles .. " undecided head to head")
