-- Stresses declaring a class inside a function, which makes a new one at each call.

local function makeCounter(step)
  local Counter = {}
  Counter.__index = Counter
  function Counter.new() return setmetatable({ count = 0 }, Counter) end
  function Counter:advance() self.count = self.count + step end
  return Counter.new()
end

local total = 0
for i = 0, 599999 do
  local counter = makeCounter(i)
  counter:advance()
  total = total + counter.count
end
print(total == 179999700000)
