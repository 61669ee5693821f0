-- Stresses generators: a pipeline of three, and a crowd of actors that are resumed by turns.

local wrap, yield = coroutine.wrap, coroutine.yield

local function naturals(count)
  return wrap(function()
    for n = 1, count do yield(n) end
  end)
end

local function multiples(source, of)
  return wrap(function()
    for n in source do
      if n % of == 0 then yield(n) end
    end
  end)
end

local function totals(source)
  return wrap(function()
    local total = 0
    for n in source do
      total = total + n
      yield(total)
    end
  end)
end

local function patrol(width)
  return wrap(function()
    local x = 0
    while true do
      while x < width do x = x + yield(x) end
      while x > 0 do x = x - yield(x) end
    end
  end)
end

local sum = 0
for total in totals(multiples(naturals(6000000), 3)) do sum = (sum + total) % 1000003 end
print(sum)

local actors = {}
for i = 0, 999 do actors[i + 1] = patrol(i % 50 + 5) end
local distance = 0
for frame = 0, 5999 do
  for i = 1, #actors do distance = distance + actors[i](frame % 3 + 1) end
end
print(distance)
