-- A land survey: fences parcels round their markers, and finds which of them hold each tree and well.

local seed = 1606

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local SIZE, CELL = 2000, 100
local USES = { "farmland", "orchard", "pasture", "residential", "woodland" }

local Point = {}
Point.__index = Point

function Point.new(x, y)
  return setmetatable({ x = x, y = y }, Point)
end

function Point.random(limit)
  return Point.new(randomBelow(limit), randomBelow(limit))
end

function Point.__add(a, b)
  return Point.new(a.x + b.x, a.y + b.y)
end

function Point.__sub(a, b)
  return Point.new(a.x - b.x, a.y - b.y)
end

function Point:cross(other)
  return self.x * other.y - self.y * other.x
end

function Point:length()
  return math.sqrt(self.x * self.x + self.y * self.y)
end

local function cellOf(x, y)
  return math.floor(x / CELL), math.floor(y / CELL)
end

local function cellKey(column, row)
  return row * SIZE + column
end

local function addHalfHull(corners, points, first, last, step)
  local chain = {}
  for i = first, last, step do
    local point = points[i]
    while #chain >= 2 and (chain[#chain] - chain[#chain - 1]):cross(point - chain[#chain - 1]) <= 0 do
      table.remove(chain)
    end
    chain[#chain + 1] = point
  end
  for i = 1, #chain - 1 do corners[#corners + 1] = chain[i] end
end

local Parcel = {}
Parcel.__index = Parcel

function Parcel.new(use, markers)
  table.sort(markers, function(a, b) return a.x < b.x or a.x == b.x and a.y < b.y end)
  local corners, edges = {}, {}
  addHalfHull(corners, markers, 1, #markers, 1)
  addHalfHull(corners, markers, #markers, 1, -1)
  for i, corner in ipairs(corners) do edges[i] = { from = corner, to = corners[i % #corners + 1] } end
  return setmetatable({ use = use, corners = corners, edges = edges }, Parcel)
end

function Parcel:area()
  local total = 0
  for _, edge in ipairs(self.edges) do total = total + edge.from:cross(edge.to) end
  return total / 2
end

function Parcel:fence()
  local total = 0
  for _, edge in ipairs(self.edges) do total = total + math.ceil((edge.to - edge.from):length()) end
  return total
end

-- The cells of the grid that its bounding box touches.
function Parcel:cells()
  local minX, minY, maxX, maxY = math.huge, math.huge, -math.huge, -math.huge
  for _, corner in ipairs(self.corners) do
    minX, minY = math.min(minX, corner.x), math.min(minY, corner.y)
    maxX, maxY = math.max(maxX, corner.x), math.max(maxY, corner.y)
  end
  local left, bottom = cellOf(minX, minY)
  local right, top = cellOf(maxX, maxY)
  local cells = {}
  for x = left, right do
    for y = bottom, top do cells[#cells + 1] = cellKey(x, y) end
  end
  return cells
end

function Parcel:holds(point)
  for _, edge in ipairs(self.edges) do
    if (edge.to - edge.from):cross(point - edge.from) < 0 then return false end
  end
  return true
end

local totals = {}
for _, use in ipairs(USES) do totals[use] = { area = 0, fence = 0, value = 0 } end
local unclaimed, disputed = 0, 0

for _ = 1, 20 do
  local grid = {}
  for _ = 1, 300 do
    local origin = Point.random(SIZE - 150)
    local use, markers = USES[randomBelow(#USES) + 1], {}
    for i = 1, 20 do markers[i] = origin + Point.random(150) end
    local parcel, total = Parcel.new(use, markers), totals[use]
    total.area = total.area + parcel:area()
    total.fence = total.fence + parcel:fence()
    for _, cell in ipairs(parcel:cells()) do
      grid[cell] = grid[cell] or {}
      table.insert(grid[cell], parcel)
    end
  end
  for _ = 1, 6000 do
    local place = Point.random(SIZE)
    local value = randomBelow(10) == 0 and 25 or 1
    local holders = {}
    for _, parcel in ipairs(grid[cellKey(cellOf(place.x, place.y))] or {}) do
      if parcel:holds(place) then holders[#holders + 1] = parcel end
    end
    if #holders == 0 then
      unclaimed = unclaimed + 1
    elseif #holders == 1 then
      local total = totals[holders[1].use]
      total.value = total.value + value
    else
      disputed = disputed + 1
    end
  end
end

for _, use in ipairs(USES) do
  local total = totals[use]
  print(string.format("%s: area %.1f, fence %d, value %d", use, total.area, total.fence, total.value))
end
print(unclaimed .. " unclaimed, " .. disputed .. " disputed")
