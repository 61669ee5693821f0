-- A search engine: indexes articles by word and position, and ranks the answers to queries.

local seed = 1707

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local STEMS = { "harbour", "mountain", "river", "forest", "market", "winter", "garden", "castle", "island", "meadow" }
local ENDINGS = { "", "side", "keeper", "land", "house", "light", "stone", "path", "gate", "watch", "field", "craft" }
local WORDS = {}
for _, ending in ipairs(ENDINGS) do
  for _, stem in ipairs(STEMS) do WORDS[#WORDS + 1] = stem .. ending end
end
local STOP_WORDS = { the = true, of = true, ["and"] = true }

-- The early words are the commonest.
local function randomWord()
  return WORDS[randomBelow(1 + randomBelow(#WORDS)) + 1]
end

local function term(word)
  return { kind = "term", word = word }
end

local function parse(words, from, to)
  if from == to then
    return term(words[from])
  elseif to == from + 2 and words[from + 1] == "then" then
    return { kind = "phrase", first = words[from], second = words[to] }
  elseif words[to - 1] == "not" then
    return { kind = "without", wanted = parse(words, from, to - 2), unwanted = term(words[to]) }
  end
  return { kind = "both", left = term(words[from]), right = parse(words, from + 1, to) }
end

local function contains(list, wanted)
  for _, item in ipairs(list) do
    if item == wanted then return true end
  end
  return false
end

local Index = {}
Index.__index = Index

function Index.new()
  return setmetatable({ postings = {} }, Index)
end

function Index:add(id, text)
  local position = 0
  for word in text:lower():gmatch("%S+") do
    if not STOP_WORDS[word] then
      self.postings[word] = self.postings[word] or {}
      local articles = self.postings[word]
      if articles[id] then table.insert(articles[id], position) else articles[id] = { position } end
      position = position + 1
    end
  end
end

function Index:articles(word)
  return self.postings[word] or {}
end

-- A map from each article that fits the query to its score.
function Index:scores(query)
  local found = {}
  if query.kind == "term" then
    for id, positions in pairs(self:articles(query.word)) do found[id] = #positions end
  elseif query.kind == "phrase" then
    local following = self:articles(query.second)
    for id, positions in pairs(self:articles(query.first)) do
      if following[id] then
        local hits = 0
        for _, position in ipairs(positions) do
          if contains(following[id], position + 1) then hits = hits + 1 end
        end
        if hits > 0 then found[id] = 5 * hits end
      end
    end
  elseif query.kind == "both" then
    local others = self:scores(query.right)
    for id, score in pairs(self:scores(query.left)) do
      if others[id] then found[id] = score + others[id] end
    end
  else
    local barred = self:scores(query.unwanted)
    for id, score in pairs(self:scores(query.wanted)) do
      if not barred[id] then found[id] = score end
    end
  end
  return found
end

function Index:search(text)
  local words, results = {}, {}
  for word in text:gmatch("%S+") do words[#words + 1] = word end
  for id, score in pairs(self:scores(parse(words, 1, #words))) do
    results[#results + 1] = { id = id, score = score }
  end
  table.sort(results, function(a, b)
    if a.score ~= b.score then return a.score > b.score end
    return a.id < b.id
  end)
  return results
end

local index = Index.new()
for id = 1, 1200 do
  local words = {}
  for i = 1, 30 + randomBelow(40) do words[i] = randomBelow(5) == 0 and "The" or randomWord() end
  index:add(id, table.concat(words, " "))
end

local QUERIES = { "%s %s", "%s then %s", "%s %s not %s", "%s %s then %s" }
local answers, unanswered, checksum = 0, 0, 0
for _ = 1, 1500 do
  local a, b, c = randomWord(), randomWord(), randomWord()
  local results = index:search(QUERIES[randomBelow(4) + 1]:format(a, b, c))
  answers = answers + #results
  if #results == 0 then unanswered = unanswered + 1 end
  for i = 1, math.min(10, #results) do
    checksum = (checksum * 31 + results[i].id * results[i].score) % 1000003
  end
end
print(answers .. " answers, " .. unanswered .. " queries with none")
print("checksum of the first pages: " .. checksum)
