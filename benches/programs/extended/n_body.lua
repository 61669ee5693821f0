-- Stresses floating-point arithmetic on fields, compound assignment and math.sqrt:
-- planets in orbit around a star.

local sqrt = math.sqrt

local function newBody(mass, x, y, z, vx, vy, vz)
  return { mass = mass, x = x, y = y, z = z, vx = vx, vy = vy, vz = vz }
end

local function makeSystem(planets)
  local bodies = { newBody(1.0, 0, 0, 0, 0, 0, 0) }
  local radius = 1
  for i = 1, planets do
    local side = i % 2 == 0 and 1 or -1
    local speed = side / sqrt(radius)
    bodies[i + 1] = newBody(0.00002 * i, side * radius, 0, 0.01 * i, 0, speed, 0)
    radius = radius * 1.7
  end
  return bodies
end

local function advance(bodies, dt)
  local count = #bodies
  for i = 1, count do
    local a = bodies[i]
    for j = i + 1, count do
      local b = bodies[j]
      local dx = b.x - a.x
      local dy = b.y - a.y
      local dz = b.z - a.z
      local squared = dx * dx + dy * dy + dz * dz
      local pull = dt / (squared * sqrt(squared))
      local onA = b.mass * pull
      local onB = a.mass * pull
      a.vx = a.vx + dx * onA
      a.vy = a.vy + dy * onA
      a.vz = a.vz + dz * onA
      b.vx = b.vx - dx * onB
      b.vy = b.vy - dy * onB
      b.vz = b.vz - dz * onB
    end
  end
  for i = 1, count do
    local body = bodies[i]
    body.x = body.x + body.vx * dt
    body.y = body.y + body.vy * dt
    body.z = body.z + body.vz * dt
  end
end

local function run(steps)
  local bodies = makeSystem(5)
  for _ = 1, steps do
    advance(bodies, 0.01)
  end
  for _, body in ipairs(bodies) do
    print(math.floor(10000 * sqrt(body.x * body.x + body.y * body.y + body.z * body.z)))
  end
end

run(220000)
