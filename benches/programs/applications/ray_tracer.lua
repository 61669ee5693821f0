-- A ray tracer: spheres on a checked floor, with shadows and reflections.

local sqrt, floor, min, max = math.sqrt, math.floor, math.min, math.max

local Vector = {}
Vector.__index = Vector

local function vector(x, y, z)
  return setmetatable({ x = x, y = y, z = z }, Vector)
end

function Vector:plus(other) return vector(self.x + other.x, self.y + other.y, self.z + other.z) end
function Vector:minus(other) return vector(self.x - other.x, self.y - other.y, self.z - other.z) end
function Vector:times(factor) return vector(self.x * factor, self.y * factor, self.z * factor) end
function Vector:dot(other) return self.x * other.x + self.y * other.y + self.z * other.z end
function Vector:unit() return self:times(1 / sqrt(self:dot(self))) end

local Sphere = {}
Sphere.__index = Sphere

function Sphere.new(centre, radius, colour, shine)
  return setmetatable({ centre = centre, radius = radius, colour = colour, shine = shine }, Sphere)
end

function Sphere:distance(origin, direction)
  local offset = self.centre:minus(origin)
  local along = offset:dot(direction)
  local spare = self.radius * self.radius - offset:dot(offset) + along * along
  return spare < 0 and -1 or along - sqrt(spare)
end

function Sphere:normal(point) return point:minus(self.centre):unit() end
function Sphere:colourAt() return self.colour end

local Floor = {}
Floor.__index = Floor

function Floor.new() return setmetatable({ shine = 0.25 }, Floor) end
function Floor:distance(origin, direction) return direction.y < 0 and -origin.y / direction.y or -1 end
function Floor:normal() return vector(0, 1, 0) end

function Floor:colourAt(point)
  local isDark = (floor(point.x) + floor(point.z)) % 2 == 0
  return isDark and vector(0.1, 0.1, 0.2) or vector(0.9, 0.9, 0.8)
end

local light = vector(-4, 8, -3)
local things = { Floor.new() }
for i = 0, 5 do
  things[#things + 1] = Sphere.new(vector(i * 1.3 - 3.2, 0.6, 2 + i % 3), 0.6, vector(i / 6, 0.5, 1 - i / 6), 0.5)
end

local function nearest(origin, direction)
  local best, least = nil, 1000
  for i = 1, #things do
    local thing = things[i]
    local distance = thing:distance(origin, direction)
    if distance > 0.001 and distance < least then
      best = thing
      least = distance
    end
  end
  return best and { thing = best, distance = least }
end

local function trace(origin, direction, depth)
  local hit = nearest(origin, direction)
  if not hit then return vector(0.4, 0.6, 0.9) end
  local point = origin:plus(direction:times(hit.distance))
  local normal = hit.thing:normal(point)
  local toLight = light:minus(point):unit()
  local brightness = 0.15
  if not nearest(point, toLight) then brightness = brightness + max(0, normal:dot(toLight)) end
  local colour = hit.thing:colourAt(point):times(brightness)
  if depth == 0 then return colour end
  local bounced = direction:minus(normal:times(2 * direction:dot(normal)))
  return colour:plus(trace(point, bounced, depth - 1):times(hit.thing.shine))
end

local function level(channel)
  return floor(min(channel, 1) * 255)
end

local SIZE = 560
local eye = vector(0, 1.5, -3)
local total = 0
for row = 0, SIZE - 1 do
  for column = 0, SIZE - 1 do
    local colour = trace(eye, vector(column / SIZE - 0.5, 0.3 - row / SIZE, 0.8):unit(), 3)
    total = total + level(colour.x) + level(colour.y) + level(colour.z)
  end
end
print(total)
