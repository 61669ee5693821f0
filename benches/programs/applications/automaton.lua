-- Two cellular automata on a board that wraps round: the game of life, and a forest fire.

local seed = 303

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local WIDTH, HEIGHT = 96, 64
local EMPTY, TREE, FIRE = 0, 1, 2

local function wrap(index, size)
  return (index + size) % size + 1
end

local Board = {}
Board.__index = Board

function Board.new()
  local cells = {}
  for y = 1, HEIGHT do
    local row = {}
    for x = 1, WIDTH do row[x] = EMPTY end
    cells[y] = row
  end
  return setmetatable({ cells = cells }, Board)
end

function Board:at(x, y)
  return self.cells[wrap(y, HEIGHT)][wrap(x, WIDTH)]
end

function Board:put(x, y, state)
  self.cells[y + 1][x + 1] = state
end

function Board:count(state)
  local total = 0
  for _, row in ipairs(self.cells) do
    for x = 1, #row do
      if row[x] == state then total = total + 1 end
    end
  end
  return total
end

local function scatter(percent)
  local board = Board.new()
  for y = 0, HEIGHT - 1 do
    for x = 0, WIDTH - 1 do board:put(x, y, randomBelow(100) < percent and TREE or EMPTY) end
  end
  return board
end

local function live(board)
  local next = Board.new()
  local cells = board.cells
  for y = 0, HEIGHT - 1 do
    for x = 0, WIDTH - 1 do
      local neighbours = 0
      for dy = -1, 1 do
        for dx = -1, 1 do
          if dx ~= 0 or dy ~= 0 then
            neighbours = neighbours + cells[(y + dy) % HEIGHT + 1][(x + dx) % WIDTH + 1]
          end
        end
      end
      if neighbours == 3 or neighbours == 2 and cells[y + 1][x + 1] == TREE then next:put(x, y, TREE) end
    end
  end
  return next
end

local function isNearFire(board, x, y)
  return board:at(x - 1, y) == FIRE or board:at(x + 1, y) == FIRE
    or board:at(x, y - 1) == FIRE or board:at(x, y + 1) == FIRE
end

local function burn(board)
  local next = Board.new()
  for y = 0, HEIGHT - 1 do
    for x = 0, WIDTH - 1 do
      local state = board:at(x, y)
      if state == TREE then
        next:put(x, y, (isNearFire(board, x, y) or randomBelow(20000) == 0) and FIRE or TREE)
      elseif state == EMPTY and randomBelow(100) == 0 then
        next:put(x, y, TREE)
      end
    end
  end
  return next
end

local colony = scatter(35)
for _ = 1, 120 do colony = live(colony) end
print(colony:count(TREE))

local forest = scatter(55)
local burnt = 0
for _ = 1, 220 do
  forest = burn(forest)
  burnt = burnt + forest:count(FIRE)
end
print(burnt)
