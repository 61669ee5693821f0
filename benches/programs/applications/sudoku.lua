-- Makes sudoku puzzles by shuffling and emptying a solved grid, and solves them by backtracking
-- from the cell with the fewest candidates.

local seed = 808

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local floor = math.floor

local function boxStart(index)
  return floor((index - 1) / 3) * 3 + 1
end

local function fits(grid, row, column, digit)
  for i = 1, 9 do
    if grid[row][i] == digit or grid[i][column] == digit then return false end
  end
  local top, left = boxStart(row), boxStart(column)
  for y = top, top + 2 do
    for x = left, left + 2 do
      if grid[y][x] == digit then return false end
    end
  end
  return true
end

local function candidates(grid, row, column)
  local digits = {}
  for digit = 1, 9 do
    if fits(grid, row, column, digit) then digits[#digits + 1] = digit end
  end
  return digits
end

local Solver = {}
Solver.__index = Solver

function Solver.new(grid)
  return setmetatable({ grid = grid, guesses = 0 }, Solver)
end

function Solver:tightestCell()
  local best = nil
  for row = 1, 9 do
    for column = 1, 9 do
      if self.grid[row][column] == 0 then
        local digits = candidates(self.grid, row, column)
        if not best or #digits < #best.digits then
          best = { row = row, column = column, digits = digits }
          if #digits <= 1 then return best end
        end
      end
    end
  end
  return best
end

function Solver:solve()
  local cell = self:tightestCell()
  if not cell then return true end
  for _, digit in ipairs(cell.digits) do
    self.guesses = self.guesses + 1
    self.grid[cell.row][cell.column] = digit
    if self:solve() then return true end
  end
  self.grid[cell.row][cell.column] = 0
  return false
end

local function makePuzzle()
  local digits = { 1, 2, 3, 4, 5, 6, 7, 8, 9 }
  for i = 9, 2, -1 do
    local j = 1 + randomBelow(i)
    digits[i], digits[j] = digits[j], digits[i]
  end
  local grid = {}
  for row = 0, 8 do
    local cells = {}
    for column = 0, 8 do
      local digit = digits[1 + (row * 3 + floor(row / 3) + column) % 9]
      cells[column + 1] = randomBelow(100) < 33 and digit or 0
    end
    grid[row + 1] = cells
  end
  return grid
end

local guesses, corners = 0, 0
for _ = 1, 200 do
  local solver = Solver.new(makePuzzle())
  solver:solve()
  guesses = guesses + solver.guesses
  corners = corners + solver.grid[1][1] * 10 + solver.grid[9][9]
end
print(guesses)
print(corners)
