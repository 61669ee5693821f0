-- Stresses concatenation of short strings, and equality between strings built
-- in different ways.

local function syllable(n)
  if n == 0 then return "ka" end
  if n == 1 then return "ri" end
  if n == 2 then return "mon" end
  if n == 3 then return "te" end
  if n == 4 then return "kari" end
  if n == 5 then return "su" end
  if n == 6 then return "monte" end
  return "lo"
end

local function suffixFor(stem)
  if stem == "kari" then return "n" end
  if stem == "monte" then return "ro" end
  if stem == "sulo" then return "va" end
  return "s"
end

local function countEchoes(prefix)
  local echoes = 0
  for a = 0, 7 do
    local first = syllable(a)
    for b = 0, 7 do
      local stem = first .. syllable(b)
      local word = prefix .. stem .. suffixFor(stem)
      local mirrored = prefix .. syllable(b) .. first .. "s"
      if word == mirrored then echoes = echoes + 1 end
    end
  end
  return echoes
end

local function chant(start)
  local line = start
  for n = 0, 7 do
    line = line .. "-" .. syllable(n)
  end
  return line
end

local function run(rounds)
  local echoes = 0
  local repeats = 0
  local refrain = chant("karimonte")
  local line = ""
  for _ = 1, rounds do
    for a = 0, 7 do
      for b = 0, 7 do
        local prefix = syllable(a) .. syllable(b)
        echoes = echoes + countEchoes(prefix)
        line = chant(prefix)
        if line == refrain then repeats = repeats + 1 end
      end
    end
  end
  print(echoes)
  print(repeats)
  print(line)
end

run(400)
