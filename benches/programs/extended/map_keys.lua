-- Stresses `map.key`: particles that are plain maps, bouncing in a box.

local function advance(particle, world)
  particle.x = particle.x + particle.dx
  particle.y = particle.y + particle.dy
  if particle.x < 0 or particle.x > world.width then
    particle.dx = -particle.dx
    world.bounces = world.bounces + 1
  end
  if particle.y < 0 or particle.y > world.height then
    particle.dy = -particle.dy
    world.bounces = world.bounces + 1
  end
  particle.travelled = particle.travelled + particle.speed
end

local world = {width = 640, height = 480, bounces = 0}
local particles = {}
for i = 0, 499 do
  particles[i + 1] = {x = i, y = i % 480, dx = i % 7 - 3, dy = i % 5 - 2, speed = i % 4, travelled = 0}
end
for _ = 1, 16000 do
  for i = 1, #particles do advance(particles[i], world) end
end
local sum = 0
for _, particle in ipairs(particles) do sum = sum + particle.x + particle.y + particle.travelled end
print(world.bounces)
print(sum)
