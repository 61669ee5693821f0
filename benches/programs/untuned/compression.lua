-- Compresses a text with LZW and back again, and works out its size under a Huffman code.

local seed = 1212

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local syllables = { "co", "ho", "sal", "mon", "ri", "ver", "sea", " ", " ", "run", "ti", "de", ". " }
local sub, concat, min = string.sub, table.concat, math.min

local function makeText(count)
  local parts = {}
  for i = 1, count do
    parts[i] = syllables[1 + min(randomBelow(#syllables), randomBelow(#syllables))]
  end
  return concat(parts)
end

local function compress(text)
  local dictionary, size = {}, 128
  for code = 0, 127 do dictionary[string.char(code)] = code end
  local codes = {}
  local phrase = ""
  for i = 1, #text do
    local c = sub(text, i, i)
    local longer = phrase .. c
    if dictionary[longer] then
      phrase = longer
    else
      codes[#codes + 1] = dictionary[phrase]
      if size < 4096 then
        dictionary[longer] = size
        size = size + 1
      end
      phrase = c
    end
  end
  codes[#codes + 1] = dictionary[phrase]
  return codes
end

local function expand(codes)
  local phrases, size = {}, 128
  for code = 0, 127 do phrases[code] = string.char(code) end
  local previous = phrases[codes[1]]
  local out = { previous }
  for i = 2, #codes do
    local phrase = phrases[codes[i]] or previous .. sub(previous, 1, 1)
    out[i] = phrase
    if size < 4096 then
      phrases[size] = previous .. sub(phrase, 1, 1)
      size = size + 1
    end
    previous = phrase
  end
  return concat(out)
end

local Branch = {}
Branch.__index = Branch

function Branch.new(weight, symbol, left, right)
  return setmetatable({ weight = weight, symbol = symbol, left = left, right = right }, Branch)
end

function Branch:assign(code, codes)
  if not self.left then
    codes[self.symbol] = code
  else
    self.left:assign(code .. "0", codes)
    self.right:assign(code .. "1", codes)
  end
end

local function huffmanBits(text)
  local counts = {}
  for i = 1, #text do
    local c = sub(text, i, i)
    counts[c] = (counts[c] or 0) + 1
  end
  local forest = {}
  for symbol, count in pairs(counts) do forest[#forest + 1] = Branch.new(count, symbol) end
  while #forest > 1 do
    table.sort(forest, function(a, b) return a.weight > b.weight end)
    local left = table.remove(forest)
    local right = table.remove(forest)
    forest[#forest + 1] = Branch.new(left.weight + right.weight, nil, left, right)
  end
  local codes = {}
  forest[1]:assign("", codes)
  local bits = 0
  for i = 1, #text do bits = bits + #codes[sub(text, i, i)] end
  return bits
end

local lzwBits, bits = 0, 0
for _ = 1, 30 do
  local text = makeText(40000)
  local codes = compress(text)
  assert(expand(codes) == text)
  lzwBits = lzwBits + 12 * #codes
  bits = bits + huffmanBits(text)
end
print(lzwBits)
print(bits)
