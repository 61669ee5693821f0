-- Stresses patterns: pairs in loops and parameters, records, swaps, and a map's keys and values.

local function step(at, move)
  local x, y, dx, dy = at[1], at[2], move[1], move[2]
  return {(x + dx) % 1000, (y + dy) % 1000}
end

local moves, boxes, stock = {}, {}, {}
for i = 0, 999 do
  moves[i + 1] = {i % 7, i % 11}
  boxes[i + 1] = {width = i % 5, height = i % 9}
  stock["item" .. i] = i % 13
end

local at, dot, area, count, a, b = {0, 0}, 0, 0, 0, 0, 1
for _ = 1, 3000 do
  for _, move in ipairs(moves) do at = step(at, move) end
  for _, move in ipairs(moves) do
    local dx, dy = move[1], move[2]
    dot = dot + dx * dy
    a, b = b, (a + b) % 1009
  end
  for _, box in ipairs(boxes) do
    local width, height, depth = box.width, box.height, box.depth or 2
    area = area + width * height * depth
  end
  for name, amount in pairs(stock) do count = count + #name * amount end
end
print(table.concat({at[1], at[2], dot, area, count, a}, " "))
