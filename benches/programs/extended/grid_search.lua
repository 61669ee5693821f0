-- Stresses nested lists, short-lived pairs and a growing queue: breadth-first search
-- through a cave with scattered rocks.

local seed = 8086

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function makeCave(size)
  local cave = {}
  for y = 1, size do
    local row = {}
    for x = 1, size do
      local isEdge = x == 1 or y == 1 or x == size or y == size
      row[x] = (isEdge or randomBelow(100) < 25) and "#" or "."
    end
    cave[y] = row
  end
  return cave
end

local directions = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }

local function explore(cave, startX, startY)
  local distances = {}
  for y, row in ipairs(cave) do
    local unknown = {}
    for x = 1, #row do
      unknown[x] = -1
    end
    distances[y] = unknown
  end
  distances[startY][startX] = 0
  local queue = { { startX, startY } }
  local head = 1
  local tail = 1
  local farthest = 0
  while head <= tail do
    local place = queue[head]
    farthest = distances[place[2]][place[1]]
    for i = 1, #directions do
      local direction = directions[i]
      local x = place[1] + direction[1]
      local y = place[2] + direction[2]
      if cave[y][x] == "." and distances[y][x] < 0 then
        distances[y][x] = farthest + 1
        tail = tail + 1
        queue[tail] = { x, y }
      end
    end
    head = head + 1
  end
  return { reached = tail, farthest = farthest }
end

local function run(searches)
  local size = 300
  local cave = makeCave(size)
  local reached = 0
  local farthest = 0
  for _ = 1, searches do
    local x = 2 + randomBelow(size - 2)
    local y = 2 + randomBelow(size - 2)
    local result = explore(cave, x, y)
    reached = reached + result.reached
    farthest = math.max(farthest, result.farthest)
  end
  print(reached)
  print(farthest)
end

run(20)
