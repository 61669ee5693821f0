-- A spreadsheet: formulas are parsed into trees, and each edit recalculates the cells that depend
-- on it.

local seed = 1111

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function class()
  local methods = {}
  methods.__index = methods
  return methods
end

local Constant, Reference, Operation, Parser, Sheet = class(), class(), class(), class(), class()

function Constant.new(value) return setmetatable({ value = value }, Constant) end
function Constant:evaluate() return self.value end

function Reference.new(name) return setmetatable({ name = name }, Reference) end
function Reference:evaluate(sheet) return sheet:valueOf(self.name) end

function Operation.new(sign, left, right)
  return setmetatable({ sign = sign, left = left, right = right }, Operation)
end

function Operation:evaluate(sheet)
  local left, right = self.left:evaluate(sheet), self.right:evaluate(sheet)
  if self.sign == "+" then return left + right end
  if self.sign == "*" then return left * right end
  return left % right
end

local function isDigit(c)
  return c >= "0" and c <= "9"
end

function Parser.new(text)
  return setmetatable({ text = text, at = 1, names = {} }, Parser)
end

function Parser:peek() return self.text:sub(self.at, self.at) end

function Parser:sum()
  local tree = self:product()
  while self:peek() == "+" do
    self.at = self.at + 1
    tree = Operation.new("+", tree, self:product())
  end
  return tree
end

function Parser:product()
  local tree = self:atom()
  while self:peek() == "*" or self:peek() == "%" do
    local sign = self:peek()
    self.at = self.at + 1
    tree = Operation.new(sign, tree, self:atom())
  end
  return tree
end

function Parser:atom()
  local start, first = self.at, self:peek()
  self.at = self.at + 1
  if first == "(" then
    local inner = self:sum()
    self.at = self.at + 1
    return inner
  end
  while isDigit(self:peek()) do self.at = self.at + 1 end
  local word = self.text:sub(start, self.at - 1)
  if isDigit(first) then return Constant.new(tonumber(word)) end
  self.names[#self.names + 1] = word
  return Reference.new(word)
end

function Sheet.new() return setmetatable({ cells = {} }, Sheet) end

function Sheet:cell(name)
  local cell = self.cells[name]
  if not cell then
    cell = { tree = Constant.new(0), value = false, readers = {} }
    self.cells[name] = cell
  end
  return cell
end

function Sheet:enter(name, formula)
  local parser = Parser.new(formula)
  local cell = self:cell(name)
  cell.tree = parser:sum()
  for _, read in ipairs(parser.names) do table.insert(self:cell(read).readers, cell) end
  self:forget(cell)
end

function Sheet:forget(cell)
  if not cell.value then return end
  cell.value = false
  for _, reader in ipairs(cell.readers) do self:forget(reader) end
end

function Sheet:valueOf(name)
  local cell = self:cell(name)
  if not cell.value then cell.value = cell.tree:evaluate(self) end
  return cell.value
end

local COLUMNS, ROWS = 20, 60

local function nameOf(column, row)
  return string.char(65 + column) .. row
end

local checksum = 0
for _ = 1, 25 do
  local sheet = Sheet.new()
  for row = 1, ROWS - 1 do
    for column = 0, COLUMNS - 1 do
      local above = nameOf(column, row - 1)
      local other = nameOf(randomBelow(COLUMNS), row - 1)
      sheet:enter(nameOf(column, row), "(" .. above .. "*" .. 2 + randomBelow(7) .. "+" .. other .. "+1)%9973")
    end
  end
  for _ = 1, 40 do
    sheet:enter(nameOf(randomBelow(COLUMNS), 0), tostring(randomBelow(500)))
    for column = 0, COLUMNS - 1 do checksum = checksum + sheet:valueOf(nameOf(column, ROWS - 1)) end
  end
end
print(checksum)
