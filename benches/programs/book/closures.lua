-- Stresses making closures, calling them, and reading and writing what they capture.

local function makeCounter(step)
  local count = 0
  return function()
    count = count + step
    return count
  end
end

local function makeAdder(amount)
  return function(x)
    return x + amount
  end
end

local function makeScaler(factor)
  return function(x)
    return x * factor
  end
end

local function compose(first, second)
  return function(x)
    return second(first(x))
  end
end

local function times(count, action)
  for i = 0, count - 1 do
    action(i)
  end
end

local function score(seed)
  local counter = makeCounter(seed)
  local transform = compose(makeAdder(seed), compose(makeScaler(3), makeAdder(-1)))
  local total = 0
  times(12, function(i)
    total = total + transform(i) + counter()
  end)
  return total
end

local function run(rounds)
  local checksum = 0
  local seed = 0
  for _ = 1, rounds do
    seed = seed + 1
    if seed > 97 then seed = 1 end
    checksum = checksum + score(seed)
    if checksum >= 999983 then checksum = checksum - 999983 end
  end
  print(checksum)
end

run(250000)
