-- Stresses arithmetic mixed with calls to small functions passed as values:
-- Simpson's rule and a Runge-Kutta solver.

local function simpson(f, from, to, slices)
  local width = (to - from) / slices
  local sum = 0
  for slice = 0, slices - 1 do
    local left = from + slice * width
    sum = sum + f(left) + 4 * f(left + width / 2) + f(left + width)
  end
  return sum * width / 6
end

local function rungeKutta(slope, y, duration, steps)
  local h = duration / steps
  for step = 0, steps - 1 do
    local t = step * h
    local k1 = slope(t, y)
    local k2 = slope(t + h / 2, y + h * k1 / 2)
    local k3 = slope(t + h / 2, y + h * k2 / 2)
    local k4 = slope(t + h, y + h * k3)
    y = y + h * (k1 + 2 * k2 + 2 * k3 + k4) / 6
  end
  return y
end

local function arctangentSlope(x)
  return 4 / (1 + x * x)
end

local function quartic(x)
  return (((0.3 * x - 1.1) * x + 0.7) * x + 2.3) * x + 1.9
end

local function squareRoot(x)
  local guess = (1 + x) / 2
  for _ = 1, 5 do
    guess = (guess + x / guess) / 2
  end
  return guess
end

local function harvestedGrowth(t, population)
  return population * (1 - population / 8) - t / 20
end

local steps = 1500000
print(math.floor(100000 * simpson(arctangentSlope, 0, 1, steps)))
print(math.floor(100000 * simpson(quartic, 0, 1.7, steps)))
print(math.floor(100000 * simpson(squareRoot, 1, 4, steps / 2)))
print(math.floor(100000 * rungeKutta(harvestedGrowth, 0.5, 6, steps)))
