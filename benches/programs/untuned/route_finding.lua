-- A* search for the cheapest routes across a map of roads, fields, woods and lakes.

local seed = 1010

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local SIZE = 140
local costs = { ["="] = 1, ["."] = 2, ["^"] = 5 }
local steps = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } }
local floor, abs, huge, sub = math.floor, math.abs, math.huge, string.sub

local function makeTerrain()
  local rows = {}
  for y = 0, SIZE - 1 do
    local row = {}
    for x = 0, SIZE - 1 do
      local roll = randomBelow(100)
      row[x + 1] = (x % 20 == 0 or y % 20 == 0) and "=" or roll < 18 and "~" or roll < 45 and "^" or "."
    end
    rows[y + 1] = table.concat(row)
  end
  return rows
end

local function newNode(x, y, cost, estimate, parent)
  return { x = x, y = y, cost = cost, rank = (cost + estimate) * SIZE * SIZE + y * SIZE + x, parent = parent }
end

local function push(heap, node)
  local i = #heap + 1
  while i > 1 do
    local parent = floor(i / 2)
    if heap[parent].rank <= node.rank then break end
    heap[i] = heap[parent]
    i = parent
  end
  heap[i] = node
end

local function pop(heap)
  local size = #heap - 1
  local top, node = heap[1], heap[size + 1]
  heap[size + 1] = nil
  local i, child = 1, 2
  while child <= size do
    if child < size and heap[child + 1].rank < heap[child].rank then child = child + 1 end
    if heap[child].rank >= node.rank then break end
    heap[i] = heap[child]
    i = child
    child = 2 * i
  end
  if size > 0 then heap[i] = node end
  return top
end

local function isInside(x, y)
  return x >= 0 and y >= 0 and x < SIZE and y < SIZE
end

local function blocksBetween(x, y, goal)
  return abs(x - goal.x) + abs(y - goal.y)
end

local function findRoute(terrain, start, goal)
  local best = { [start.y * SIZE + start.x] = 0 }
  local open = { newNode(start.x, start.y, 0, 0, false) }
  while #open > 0 do
    local node = pop(open)
    if node.x == goal.x and node.y == goal.y then return node end
    if node.cost <= best[node.y * SIZE + node.x] then
      for i = 1, #steps do
        local x, y = node.x + steps[i][1], node.y + steps[i][2]
        if isInside(x, y) and sub(terrain[y + 1], x + 1, x + 1) ~= "~" then
          local cost = node.cost + costs[sub(terrain[y + 1], x + 1, x + 1)]
          if cost < (best[y * SIZE + x] or huge) then
            best[y * SIZE + x] = cost
            push(open, newNode(x, y, cost, blocksBetween(x, y, goal), node))
          end
        end
      end
    end
  end
  return nil
end

local function randomPlace()
  return { x = randomBelow(SIZE), y = randomBelow(SIZE) }
end

local terrain = makeTerrain()
local cost, length = 0, 0
for _ = 1, 150 do
  local node = findRoute(terrain, randomPlace(), randomPlace())
  cost = cost + (node and node.cost or 0)
  while node do
    length = length + 1
    node = node.parent
  end
end
print(cost)
print(length)
