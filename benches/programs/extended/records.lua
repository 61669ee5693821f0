-- Stresses maps used as records, and natives that call back: filters, maps and
-- folds over a large table of orders.

local function filter(items, keeps)
  local kept = {}
  for i = 1, #items do
    if keeps(items[i]) then kept[#kept + 1] = items[i] end
  end
  return kept
end

local function map(items, change)
  local changed = {}
  for i = 1, #items do changed[i] = change(items[i]) end
  return changed
end

local function reduce(items, combine, total)
  for i = 1, #items do total = combine(total, items[i]) end
  return total
end

local function makeOrders(count)
  local regions = {"north", "south", "east", "west", "overseas"}
  local orders = {}
  for i = 0, count - 1 do
    orders[i + 1] = {region = regions[i * 7 % 5 + 1], quantity = i % 13 + 1, price = i * 31 % 97 + 3}
  end
  return orders
end

local function revenue(orders, least)
  local large = filter(orders, function(order) return order.quantity >= least end)
  local sales = map(large, function(order)
    return {region = order.region, amount = order.quantity * order.price}
  end)
  return reduce(sales, function(totals, sale)
    totals[sale.region] = (totals[sale.region] or 0) + sale.amount
    return totals
  end, {})
end

local orders = makeOrders(120000)
local north = 0
local overseas = 0
for round = 0, 25 do
  local totals = revenue(orders, round % 13 + 1)
  north = north + totals.north
  overseas = overseas + totals.overseas
end
print(north)
print(overseas)
