-- Stresses reads and writes of instance fields: balls bouncing in a box.

local function newBox(width, height)
  return { width = width, height = height, wallHits = 0, floorHits = 0 }
end

local function newBall(x, y, speedX, speedY, next)
  return { x = x, y = y, speedX = speedX, speedY = speedY, highest = y, next = next }
end

local function advance(first, box)
  local ball = first
  while ball do
    ball.x = ball.x + ball.speedX
    ball.y = ball.y + ball.speedY
    if ball.x < 0 or ball.x > box.width then
      ball.speedX = -ball.speedX
      box.wallHits = box.wallHits + 1
    end
    if ball.y < 0 then
      ball.speedY = -ball.speedY
      box.floorHits = box.floorHits + 1
    else
      ball.speedY = ball.speedY - 1
    end
    if ball.y > ball.highest then ball.highest = ball.y end
    ball = ball.next
  end
end

local function simulate(count, ticks)
  local box = newBox(4000, 3000)
  local first = nil
  for i = 1, count do
    first = newBall(30 * i, 20 * i, i - 50, i / 2, first)
  end
  for _ = 1, ticks do
    advance(first, box)
  end
  local escaped = 0
  local ball = first
  while ball do
    if ball.highest > box.height then escaped = escaped + 1 end
    ball = ball.next
  end
  print(box.wallHits)
  print(box.floorHits)
  print(escaped)
end

simulate(100, 70000)
