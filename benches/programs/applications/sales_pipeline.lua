-- A pipeline over records: parse lines, filter, join with a catalogue, group, sort and report.

local seed = 606

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local regions = { "north", "south", "east", "west", "islands" }
local categories = { "tackle", "clothing", "electronics", "boats" }

local function map(items, change)
  local changed = {}
  for i = 1, #items do changed[i] = change(items[i]) end
  return changed
end

local function filter(items, isWanted)
  local kept, count = {}, 0
  for i = 1, #items do
    if isWanted(items[i]) then
      count = count + 1
      kept[count] = items[i]
    end
  end
  return kept
end

local function reduce(items, combine, total)
  for i = 1, #items do total = combine(total, items[i]) end
  return total
end

local function makeCatalogue(size)
  local catalogue = {}
  for i = 0, size - 1 do
    catalogue["item-" .. 1000 + i] = {
      category = categories[1 + randomBelow(#categories)],
      price = 150 + randomBelow(9000),
    }
  end
  return catalogue
end

local function makeLines(count)
  local lines = {}
  for id = 0, count - 1 do
    local region = regions[1 + randomBelow(#regions)]
    local customer = randomBelow(900)
    local item = 1000 + randomBelow(300)
    local quantity = 1 + randomBelow(9)
    local status = randomBelow(10) == 0 and "cancelled" or "shipped"
    lines[id + 1] = id .. "," .. region .. ",customer" .. customer .. ",item-" .. item .. "," .. quantity .. "," .. status
  end
  return lines
end

local function parse(line)
  local id, region, customer, item, quantity, status = line:match("([^,]*),([^,]*),([^,]*),([^,]*),([^,]*),(.*)")
  return { id = tonumber(id), region = region, customer = customer, item = item, quantity = tonumber(quantity), status = status }
end

local function discounted(amount, quantity)
  return quantity >= 5 and math.floor(amount * 9 / 10) or amount
end

local function totalsBy(sales, keyOf)
  local totals, rows = {}, {}
  for _, sale in ipairs(sales) do
    local key = keyOf(sale)
    local total = totals[key]
    if not total then
      total = { key = key, orders = 0, revenue = 0, largest = 0 }
      totals[key] = total
      rows[#rows + 1] = total
    end
    total.orders = total.orders + 1
    total.revenue = total.revenue + sale.revenue
    total.largest = math.max(total.largest, sale.revenue)
  end
  table.sort(rows, function(a, b) return a.revenue > b.revenue or a.revenue == b.revenue and a.key < b.key end)
  return rows
end

local function report(lines, catalogue, least)
  local shipped = filter(map(lines, parse), function(order) return order.status == "shipped" end)
  local priced = map(shipped, function(order)
    local product = catalogue[order.item]
    local revenue = discounted(product.price * order.quantity, order.quantity)
    return { region = order.region, customer = order.customer, category = product.category, revenue = revenue }
  end)
  local sales = filter(priced, function(sale) return sale.revenue >= least end)
  local segments = totalsBy(sales, function(sale) return sale.region .. "/" .. sale.category end)
  local customers = totalsBy(sales, function(sale) return sale.customer end)
  return {
    revenue = reduce(sales, function(sum, sale) return sum + sale.revenue end, 0),
    segment = segments[1],
    customer = customers[1],
  }
end

local catalogue = makeCatalogue(300)
local lines = makeLines(12000)
local revenue, last = 0, nil
for round = 0, 29 do
  last = report(lines, catalogue, round * 200)
  revenue = revenue + last.revenue
end
print(revenue)
print(last.segment.key .. " " .. last.segment.orders .. " " .. last.segment.largest)
print(last.customer.key .. " " .. last.customer.revenue)
