-- Stresses templates, split, join and conversions between numbers and text:
-- writes orders as CSV, reads them back and lays them out as a table.

local concat, format, rep = table.concat, string.format, string.rep
local seed = 31337

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function writeOrders(count)
  local products = { "anchor", "buoy", "compass", "dinghy", "lantern", "net", "oar", "rope" }
  local lines = {}
  for id = 1, count do
    local product = products[1 + randomBelow(#products)]
    local quantity = 1 + randomBelow(40)
    local price = 5 + randomBelow(900)
    lines[id] = format("%d,%s,%d,%d", id, product, quantity, price)
  end
  return concat(lines, "\n")
end

local function padLeft(text, width)
  return rep(" ", width - #text) .. text
end

local function formatRow(line)
  local id, product, quantity, price = line:match("([^,]*),([^,]*),([^,]*),([^,]*)")
  local title = product:sub(1, 1):upper() .. product:sub(2)
  local total = tonumber(quantity) * tonumber(price)
  return format("| %s | %s | %s |", padLeft(id, 5), padLeft(title, 8), padLeft(tostring(total), 6))
end

local function run(rounds)
  local characters = 0
  local lanterns = 0
  local rows
  for _ = 1, rounds do
    rows = {}
    for line in writeOrders(2000):gmatch("[^\n]+") do
      rows[#rows + 1] = formatRow(line)
    end
    for i = 1, #rows do
      if rows[i]:find("Lantern", 1, true) then lanterns = lanterns + 1 end
    end
    characters = characters + #concat(rows, "\n")
  end
  print(characters)
  print(lanterns)
  print(rows[1])
  print(rows[#rows])
end

run(110)
