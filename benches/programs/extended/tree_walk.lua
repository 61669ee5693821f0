-- Stresses `yield*`: walks of a balanced tree. A coroutine yields from any depth, so one will do.

local yield = coroutine.yield

local function build(from, to)
  if from > to then return nil end
  local middle = math.floor((from + to) / 2)
  return {left = build(from, middle - 1), value = middle, right = build(middle + 1, to)}
end

local function visit(tree)
  if tree.left then visit(tree.left) end
  yield(tree.value)
  if tree.right then visit(tree.right) end
end

local function walk(tree)
  return coroutine.wrap(function() visit(tree) end)
end

local tree = build(1, 5000)
local sum = 0
for _ = 1, 1000 do
  for value in walk(tree) do sum = sum + value end
end
print(sum)
