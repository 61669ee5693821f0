-- Stresses splitting text, and a map with string keys: the commonest words of a made-up book.

local seed = 20240

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function makeVocabulary(size)
  local syllables = { "an", "Bel", "cor", "di", "El", "fu", "gar", "hi", "is", "Jo", "ku", "lem" }
  local words = {}
  for i = 1, size do
    local word = ""
    for _ = 1, 2 + randomBelow(3) do
      word = word .. syllables[1 + randomBelow(#syllables)]
    end
    words[i] = word
  end
  return words
end

local function makeBook(vocabulary, lineCount)
  local lines = {}
  for line = 1, lineCount do
    local words = {}
    for i = 1, 12 do
      -- Drawing twice makes the early words common and the late ones rare.
      words[i] = vocabulary[1 + randomBelow(1 + randomBelow(#vocabulary))]
    end
    lines[line] = table.concat(words, " ")
  end
  return lines
end

local function countWords(lines)
  local counts = {}
  for i = 1, #lines do
    for word in lines[i]:lower():gmatch("[^ ]+") do
      counts[word] = (counts[word] or 0) + 1
    end
  end
  return counts
end

local function run(rounds)
  local book = makeBook(makeVocabulary(8000), 10000)
  local counts
  for _ = 1, rounds do
    counts = countWords(book)
  end
  local words = {}
  for word in pairs(counts) do
    words[#words + 1] = word
  end
  table.sort(words, function(a, b)
    if counts[a] ~= counts[b] then return counts[a] > counts[b] end
    return a < b
  end)
  print(#words)
  for i = 1, 5 do
    print(words[i] .. " " .. counts[words[i]])
  end
end

run(22)
