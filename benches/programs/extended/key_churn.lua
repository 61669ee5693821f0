-- Stresses maps with number keys: writing dense ones, and adding and removing a sliding window.

local function fill(rounds)
  local total = 0
  for round = 0, rounds - 1 do
    local squares = {}
    for i = 0, 999 do squares[i] = i * i end
    total = total + squares[round % 1000]
  end
  return total
end

local function slide(steps)
  local window = {}
  local total = 0
  for i = 0, steps - 1 do
    window[i * 7] = i
    if i >= 300 then
      total = total + window[(i - 300) * 7]
      window[(i - 300) * 7] = nil
    end
  end
  return total
end

print(fill(6000))
print(slide(4000000))
