-- Stresses inherited methods, overrides and chains of super calls, initialisers included.

local Account = {}
Account.__index = Account

function Account.new(balance)
  return setmetatable({ balance = balance, entries = 0 }, Account)
end

function Account:record(amount)
  self.balance = self.balance + amount
  self.entries = self.entries + 1
end

function Account:fee()
  return 1
end

function Account:deposit(amount)
  self:record(amount)
end

function Account:withdraw(amount)
  local cost = amount + self:fee()
  if cost > self.balance then return false end
  self:record(-cost)
  return true
end

local CappedAccount = setmetatable({}, Account)
CappedAccount.__index = CappedAccount

function CappedAccount.new(balance, cap)
  local self = Account.new(balance)
  self.cap = cap
  return setmetatable(self, CappedAccount)
end

function CappedAccount:fee()
  return Account.fee(self) + 2
end

function CappedAccount:withdraw(amount)
  if amount > self.cap then return false end
  return Account.withdraw(self, amount)
end

local RewardAccount = setmetatable({}, CappedAccount)
RewardAccount.__index = RewardAccount

function RewardAccount.new(balance, cap)
  local self = CappedAccount.new(balance, cap)
  self.points = 0
  return setmetatable(self, RewardAccount)
end

function RewardAccount:fee()
  if self.points > 5 then return CappedAccount.fee(self) - 1 end
  return CappedAccount.fee(self)
end

function RewardAccount:deposit(amount)
  self.points = self.points + 1
  CappedAccount.deposit(self, amount)
end

local function exercise(account)
  local refusals = 0
  for amount = 10, 100, 10 do
    account:deposit(35)
    if not account:withdraw(amount) then refusals = refusals + 1 end
  end
  return refusals
end

local function run(customers)
  local refusals = 0
  local wellOff = 0
  local opening = 0
  for _ = 1, customers do
    opening = opening + 7
    if opening > 300 then opening = opening - 300 end
    local rewarded = RewardAccount.new(opening, 90)
    refusals = refusals + exercise(Account.new(opening))
    refusals = refusals + exercise(CappedAccount.new(opening, 80))
    refusals = refusals + exercise(rewarded)
    if rewarded.balance > 100 then wellOff = wellOff + 1 end
  end
  print(refusals)
  print(wellOff)
end

run(80000)
