-- Stresses allocation with a small live heap: every vector operation makes an
-- instance that dies almost at once.

local Vector = {}
Vector.__index = Vector

local function newVector(x, y, z)
  return setmetatable({ x = x, y = y, z = z }, Vector)
end

function Vector:plus(other)
  return newVector(self.x + other.x, self.y + other.y, self.z + other.z)
end

function Vector:minus(other)
  return newVector(self.x - other.x, self.y - other.y, self.z - other.z)
end

function Vector:scaled(factor)
  return newVector(self.x * factor, self.y * factor, self.z * factor)
end

function Vector:cross(other)
  local x = self.y * other.z - self.z * other.y
  local y = self.z * other.x - self.x * other.z
  local z = self.x * other.y - self.y * other.x
  return newVector(x, y, z)
end

function Vector:dot(other)
  return self.x * other.x + self.y * other.y + self.z * other.z
end

-- A charged bead on a spring, in a magnetic field.
local function simulate(steps)
  local anchor = newVector(0.5, -0.25, 1)
  local field = newVector(0, 0.003, 0.004)
  local position = newVector(3, 1, -2)
  local velocity = newVector(0, 1.5, 0.5)
  local crossings = 0
  local farSteps = 0
  for _ = 1, steps do
    local pull = anchor:minus(position)
    local force = pull:plus(velocity:cross(field))
    velocity = velocity:plus(force:scaled(0.01))
    local moved = position:plus(velocity:scaled(0.01))
    if moved.x * position.x < 0 then crossings = crossings + 1 end
    if pull:dot(pull) > 12 then farSteps = farSteps + 1 end
    position = moved
  end
  print(crossings)
  print(farSteps)
end

simulate(500000)
