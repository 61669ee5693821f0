-- Stresses floating-point arithmetic and comparisons on locals in a tight loop.

local function escapeTime(real, imaginary, limit)
  local x = 0.0
  local y = 0.0
  for step = 0, limit - 1 do
    local xSquared = x * x
    local ySquared = y * y
    if xSquared + ySquared > 4.0 then return step end
    y = 2.0 * x * y + imaginary
    x = xSquared - ySquared + real
  end
  return limit
end

local function survey(size, limit)
  local inside = 0
  local fringe = 0
  for row = 0, size - 1 do
    local imaginary = 2.5 * row / size - 1.25
    for column = 0, size - 1 do
      local steps = escapeTime(2.5 * column / size - 2, imaginary, limit)
      if steps == limit then
        inside = inside + 1
      elseif steps > 20 then
        fringe = fringe + 1
      end
    end
  end
  print(inside)
  print(fringe)
end

survey(700, 200)
