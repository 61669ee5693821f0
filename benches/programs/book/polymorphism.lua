-- Stresses method calls whose receiver changes class from one call to the next.

local Square = {}
Square.__index = Square

function Square.new(side)
  return setmetatable({ side = side }, Square)
end

function Square:area()
  return self.side * self.side
end

function Square:corners()
  return 4
end

function Square:resize(amount)
  self.side = self.side + amount
end

local Rectangle = {}
Rectangle.__index = Rectangle

function Rectangle.new(width, height)
  return setmetatable({ width = width, height = height }, Rectangle)
end

function Rectangle:area()
  return self.width * self.height
end

function Rectangle:corners()
  return 4
end

function Rectangle:resize(amount)
  self.width = self.width + amount
end

local Triangle = {}
Triangle.__index = Triangle

function Triangle.new(base, height)
  return setmetatable({ base = base, height = height }, Triangle)
end

function Triangle:area()
  return self.base * self.height / 2
end

function Triangle:corners()
  return 3
end

function Triangle:resize(amount)
  self.height = self.height + amount
end

local Circle = {}
Circle.__index = Circle

function Circle.new(radius)
  return setmetatable({ radius = radius }, Circle)
end

function Circle:area()
  return 3.14159 * self.radius * self.radius
end

function Circle:corners()
  return 0
end

function Circle:resize(amount)
  self.radius = self.radius + amount
end

local function makeDrawing(groups)
  local drawing = nil
  for size = 1, groups do
    drawing = { shape = Square.new(size), next = drawing }
    drawing = { shape = Circle.new(size), next = drawing }
    drawing = { shape = Rectangle.new(size, size + 3), next = drawing }
    drawing = { shape = Triangle.new(size + 5, size), next = drawing }
    if size > 10 then drawing = { shape = Circle.new(size - 10), next = drawing } end
  end
  return drawing
end

local function run(rounds)
  local drawing = makeDrawing(30)
  local amount = 2
  local largeRounds = 0
  local corners = 0
  for _ = 1, rounds do
    local area = 0
    corners = 0
    local link = drawing
    while link do
      local shape = link.shape
      shape:resize(amount)
      area = area + shape:area()
      corners = corners + shape:corners()
      link = link.next
    end
    if area > 70000 then largeRounds = largeRounds + 1 end
    amount = -amount
  end
  print(largeRounds)
  print(corners)
end

run(35000)
