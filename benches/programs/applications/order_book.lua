-- A commodity exchange: matches limit orders by price and then time, and settles the trades.

local seed = 1202

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local GOODS = { "aluminium", "barley", "crude oil", "natural gas", "soybeans" }
local TRADERS = { "Ashworth", "Blackwood", "Castellan", "Drummond", "Everleigh", "Fairbanks" }

local function pick(items)
  return items[randomBelow(#items) + 1]
end

local Order = {}
Order.__index = Order

function Order.new(class, trader, price, quantity)
  return setmetatable({ trader = trader, price = price, remaining = quantity }, class)
end

function Order:isFilled()
  return self.remaining == 0
end

-- Of two orders on one side, the lesser has the worse price.
local Bid = setmetatable({ isBid = true }, Order)
Bid.__index = Bid

function Bid.__le(a, b)
  return a.price <= b.price
end

function Bid:accepts(price)
  return price <= self.price
end

local Offer = setmetatable({ isBid = false }, Order)
Offer.__index = Offer

function Offer.__le(a, b)
  return a.price >= b.price
end

function Offer:accepts(price)
  return price >= self.price
end

local Book = {}
Book.__index = Book

function Book.new()
  return setmetatable({ bids = {}, offers = {}, lastPrice = 1000 }, Book)
end

function Book:depth()
  local total = 0
  for _, order in ipairs(self.bids) do total = total + order.remaining end
  for _, order in ipairs(self.offers) do total = total + order.remaining end
  return total
end

-- Each side has its best order last.
function Book:submit(order)
  local own, opposite = self.offers, self.bids
  if order.isBid then own, opposite = opposite, own end
  local trades = {}
  while not order:isFilled() and #opposite > 0 and order:accepts(opposite[#opposite].price) do
    local resting = opposite[#opposite]
    local quantity = math.min(order.remaining, resting.remaining)
    order.remaining = order.remaining - quantity
    resting.remaining = resting.remaining - quantity
    if resting:isFilled() then table.remove(opposite) end
    local buyer, seller = resting, order
    if order.isBid then buyer, seller = order, resting end
    trades[#trades + 1] = { buyer = buyer.trader, seller = seller.trader, price = resting.price, quantity = quantity }
    self.lastPrice = resting.price
  end
  if not order:isFilled() then
    local place = #own
    while place > 0 and order <= own[place] do place = place - 1 end
    table.insert(own, place + 1, order)
  end
  return trades
end

local function without(orders, trader)
  local kept = {}
  for _, order in ipairs(orders) do
    if order.trader ~= trader then kept[#kept + 1] = order end
  end
  return kept
end

function Book:withdraw(trader)
  self.bids = without(self.bids, trader)
  self.offers = without(self.offers, trader)
end

local function nextMessage(book)
  local trader, roll = pick(TRADERS), randomBelow(100)
  if roll < 4 then return "withdraw", trader end
  return roll < 52 and "buy" or "sell", trader, book.lastPrice + randomBelow(21) - 10, 1 + randomBelow(50)
end

local books, cash, holdings = {}, {}, {}
for _, good in ipairs(GOODS) do books[good] = Book.new() end
for _, trader in ipairs(TRADERS) do cash[trader], holdings[trader] = 0, {} end
local volume = 0

local function settle(good, trades)
  for _, trade in ipairs(trades) do
    local buyer, seller, quantity = trade.buyer, trade.seller, trade.quantity
    cash[buyer] = cash[buyer] - trade.price * quantity
    cash[seller] = cash[seller] + trade.price * quantity
    holdings[buyer][good] = (holdings[buyer][good] or 0) + quantity
    holdings[seller][good] = (holdings[seller][good] or 0) - quantity
    volume = volume + quantity
  end
end

for _ = 1, 420000 do
  local good = pick(GOODS)
  local book = books[good]
  local kind, trader, price, quantity = nextMessage(book)
  if kind == "buy" then
    settle(good, book:submit(Bid:new(trader, price, quantity)))
  elseif kind == "sell" then
    settle(good, book:submit(Offer:new(trader, price, quantity)))
  else
    book:withdraw(trader)
  end
end

local depth = 0
for _, book in pairs(books) do depth = depth + book:depth() end
print(volume .. " traded, " .. depth .. " on the books")
for _, trader in ipairs(TRADERS) do
  local stock = 0
  for good, quantity in pairs(holdings[trader]) do stock = stock + quantity * books[good].lastPrice end
  print(trader .. " " .. cash[trader] + stock)
end
