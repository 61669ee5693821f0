-- A weekly payroll: prices time sheets, adds overtime, takes tax by bands, and totals by department.

local seed = 1808

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local Money = {}

function Money.new(cents)
  return setmetatable({ cents = cents }, Money)
end

function Money.__add(a, b)
  return Money.new(a.cents + b.cents)
end

function Money.__sub(a, b)
  return Money.new(a.cents - b.cents)
end

function Money.__mul(a, factor)
  return Money.new(math.floor(a.cents * factor))
end

function Money.__lt(a, b)
  return a.cents < b.cents
end

function Money:__tostring()
  return string.format("%.2f", self.cents / 100)
end

Money.zero = Money.new(0)

local DEPARTMENTS = { "assembly", "catering", "dispatch", "maintenance", "security" }
local DAYS = { "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday" }
local PREMIUMS = { Saturday = 1.25, Sunday = 1.5 }
local TAX_BANDS = {
  { from = Money.new(25000), to = Money.new(70000), share = 0.2 },
  { from = Money.new(70000), to = Money.new(120000), share = 0.35 },
  { from = Money.new(120000), to = Money.new(math.huge), share = 0.45 },
}

local Shift = { kind = "shift" }
Shift.__index = Shift

function Shift.new(day, start, finish)
  return setmetatable({ day = day, start = start, finish = finish }, Shift)
end

function Shift:hours()
  return self.finish - self.start
end

function Shift:nightHours()
  local count = 0
  for hour = self.start, self.finish - 1 do
    if hour % 24 >= 22 or hour % 24 < 6 then count = count + 1 end
  end
  return count
end

local function randomShift(day)
  local start = 5 + randomBelow(16)
  return Shift.new(day, start, start + 5 + randomBelow(6))
end

local function randomEntry(day)
  local roll = randomBelow(12)
  if roll == 0 then return { kind = "sickness", daysSoFar = randomBelow(6) } end
  if roll == 1 then return { kind = "holiday" } end
  if roll == 2 then return { kind = "travel", miles = 5 + randomBelow(90) } end
  return randomShift(day)
end

local function price(entry, rate)
  local kind = entry.kind
  if kind == "shift" then
    return rate * (entry:hours() * (PREMIUMS[entry.day] or 1) + entry:nightHours() / 4)
  elseif kind == "sickness" then
    return rate * (entry.daysSoFar < 3 and 8 or 4)
  elseif kind == "holiday" then
    return rate * 7.5
  elseif kind == "travel" then
    return rate * 4 + Money.new(45) * entry.miles
  end
end

local function taxOn(gross)
  local tax = Money.zero
  for _, band in ipairs(TAX_BANDS) do
    if band.from < gross then tax = tax + ((gross < band.to and gross or band.to) - band.from) * band.share end
  end
  return tax
end

local function payslip(employee, sheet)
  local hours, gross = 0, Money.zero
  for _, entry in ipairs(sheet) do
    if entry.kind == "shift" then hours = hours + entry:hours() end
    gross = gross + price(entry, employee.rate)
  end
  gross = gross + employee.rate * (math.max(0, hours - 38) / 2)
  local pension = employee.hasPension and gross * 0.05 or Money.zero
  local tax = taxOn(gross - pension)
  return { takeHome = gross - pension - tax, incomeTax = tax, pension = pension }
end

local staff = {}
for i = 1, 700 do
  staff[i] = {
    department = DEPARTMENTS[randomBelow(#DEPARTMENTS) + 1],
    rate = Money.new(1200 + randomBelow(2000)),
    hasPension = randomBelow(3) > 0,
  }
end

local ledger = {}
for _, department in ipairs(DEPARTMENTS) do ledger[department] = {} end
for _ = 1, 104 do
  for _, employee in ipairs(staff) do
    local days, sheet = {}, {}
    for _, day in ipairs(DAYS) do
      if randomBelow(7) < 5 then days[#days + 1] = day end
    end
    for i, day in ipairs(days) do sheet[i] = randomEntry(day) end
    local accounts = ledger[employee.department]
    for account, amount in pairs(payslip(employee, sheet)) do
      accounts[account] = (accounts[account] or Money.zero) + amount
    end
  end
end

for _, department in ipairs(DEPARTMENTS) do
  local accounts = ledger[department]
  print(string.format("%s: paid %s, tax %s, pension %s", department,
    tostring(accounts.takeHome), tostring(accounts.incomeTax), tostring(accounts.pension)))
end
