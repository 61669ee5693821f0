-- A mixed workload in the manner of DeltaBlue: an incremental solver lays out a row of
-- boxes as its edges are dragged. Stresses virtual calls, object graphs and allocation.

local FREE = 0
local WEAK = 1
local FIRM = 2
local DRAGGED = 3
local REQUIRED = 4

local function newLink(item, next)
  return { item = item, next = next }
end

local Cell = {}
Cell.__index = Cell

function Cell.new(value)
  return setmetatable({
    value = value,
    constraints = nil,
    source = nil,
    -- The strength of the weakest constraint that must give way for this cell to change.
    resistance = FREE,
    claimedIn = 0,
  }, Cell)
end

function Cell:forget(constraint)
  local kept = nil
  local link = self.constraints
  while link do
    if link.item ~= constraint then kept = newLink(link.item, kept) end
    link = link.next
  end
  self.constraints = kept
end

local Constraint = {}
Constraint.__index = Constraint

function Constraint.new(class, strength)
  return setmetatable({ strength = strength, cells = nil, output = nil }, class)
end

function Constraint:attach(cell)
  self.cells = newLink(cell, self.cells)
  cell.constraints = newLink(self, cell.constraints)
end

function Constraint:chooseOutput(pass)
  local best = nil
  local least = self.strength
  local link = self.cells
  while link do
    local cell = link.item
    if cell.claimedIn ~= pass and cell.resistance < least then
      best = cell
      least = cell.resistance
    end
    link = link.next
  end
  return best
end

function Constraint:refresh()
  local least = self.strength
  local link = self.cells
  while link do
    local cell = link.item
    if cell ~= self.output and cell.resistance < least then least = cell.resistance end
    link = link.next
  end
  self.output.resistance = least
  self:apply()
end

local Stay = setmetatable({}, Constraint)
Stay.__index = Stay

function Stay.new(cell, strength)
  local self = Constraint.new(Stay, strength)
  self:attach(cell)
  return self
end

function Stay:apply() end

local Drag = setmetatable({}, Constraint)
Drag.__index = Drag

function Drag.new(cell)
  local self = Constraint.new(Drag, DRAGGED)
  self:attach(cell)
  self.position = cell.value
  return self
end

function Drag:apply()
  self.output.value = self.position
end

local Gap = setmetatable({}, Constraint)
Gap.__index = Gap

function Gap.new(before, after, distance)
  local self = Constraint.new(Gap, REQUIRED)
  self.before = before
  self.after = after
  self.distance = distance
  self:attach(before)
  self:attach(after)
  return self
end

function Gap:apply()
  if self.output == self.after then
    self.after.value = self.before.value + self.distance
  else
    self.before.value = self.after.value - self.distance
  end
end

local Span = setmetatable({}, Constraint)
Span.__index = Span

function Span.new(left, width, right)
  local self = Constraint.new(Span, REQUIRED)
  self.left = left
  self.width = width
  self.right = right
  self:attach(left)
  self:attach(width)
  self:attach(right)
  return self
end

function Span:apply()
  if self.output == self.right then
    self.right.value = self.left.value + self.width.value
  elseif self.output == self.left then
    self.left.value = self.right.value - self.width.value
  else
    self.width.value = self.right.value - self.left.value
  end
end

-- The constraint graph must have no cycles, so that a walk meets each constraint once.
local Solver = {}
Solver.__index = Solver

function Solver.new()
  return setmetatable({ pass = 0, displacements = 0, unmet = nil }, Solver)
end

-- Refreshes all that depends on the cell, and returns those constraints in order.
function Solver:propagate(start)
  local head = newLink(nil, nil)
  local tail = head
  local pending = newLink(start, nil)
  self.unmet = nil
  while pending do
    local cell = pending.item
    pending = pending.next
    local link = cell.constraints
    while link do
      local constraint = link.item
      if not constraint.output then
        self.unmet = newLink(constraint, self.unmet)
      elseif constraint.output ~= cell then
        constraint:refresh()
        tail.next = newLink(constraint, nil)
        tail = tail.next
        pending = newLink(constraint.output, pending)
      end
      link = link.next
    end
  end
  return head.next
end

function Solver:enforce(constraint)
  self.pass = self.pass + 1
  while constraint do
    local cell = constraint:chooseOutput(self.pass)
    if not cell then return end
    local displaced = cell.source
    if displaced then
      displaced.output = nil
      self.displacements = self.displacements + 1
    end
    cell.source = constraint
    cell.claimedIn = self.pass
    constraint.output = cell
    constraint:refresh()
    self:propagate(cell)
    constraint = displaced
  end
end

function Solver:retract(constraint)
  local cell = constraint.output
  cell:forget(constraint)
  cell.source = nil
  cell.resistance = FREE
  self:propagate(cell)
  local unmet = self.unmet
  for strength = REQUIRED, WEAK, -1 do
    local link = unmet
    while link do
      if link.item.strength == strength then self:enforce(link.item) end
      link = link.next
    end
  end
end

function Solver:drag(cell, step, moves)
  local drag = Drag.new(cell)
  self:enforce(drag)
  local plan = newLink(drag, self:propagate(cell))
  for _ = 1, moves do
    drag.position = drag.position + step
    local link = plan
    while link do
      link.item:apply()
      link = link.next
    end
  end
  self:retract(drag)
end

local function layOut(solver, boxes, width)
  local start = Cell.new(0)
  solver:enforce(Stay.new(start, WEAK))
  local firstWidth = nil
  local finish = start
  for box = 0, boxes - 1 do
    local left = Cell.new(0)
    local size = Cell.new(width + box)
    local right = Cell.new(0)
    solver:enforce(Stay.new(size, FIRM))
    solver:enforce(Gap.new(finish, left, 4))
    solver:enforce(Span.new(left, size, right))
    firstWidth = firstWidth or size
    finish = right
  end
  solver:drag(start, 3, 20)
  solver:drag(finish, -2, 20)
  solver:drag(firstWidth, 1, 20)
  return start.value + finish.value
end

local function run(rounds)
  local solver = Solver.new()
  local checksum = 0
  local width = 10
  for _ = 1, rounds do
    width = width + 1
    if width > 40 then width = 10 end
    checksum = checksum + layOut(solver, 50, width)
    if checksum >= 999983 then checksum = checksum - 999983 end
  end
  print(checksum)
  print(solver.displacements)
end

run(450)
