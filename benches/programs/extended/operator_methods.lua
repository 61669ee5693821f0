-- Stresses operator methods: arithmetic, comparison and indexing of small vectors.

local Vec = {}

local function vec(x, y)
  return setmetatable({x = x, y = y}, Vec)
end

function Vec.__add(a, b) return vec((a.x + b.x) % 1000, (a.y + b.y) % 1000) end
function Vec.__mul(a, factor) return vec(a.x * factor, a.y * factor) end
function Vec.__eq(a, b) return a.x == b.x and a.y == b.y end
function Vec.__lt(a, b) return a.x + a.y < b.x + b.y end

local Ring = {}

function Ring.__index(ring, index) return ring.items[index % #ring.items + 1] end

local steps = setmetatable({items = {vec(1, 2), vec(3, 5), vec(8, 13), vec(21, 34), vec(55, 89)}}, Ring)
local at, home, middle = vec(0, 0), vec(0, 0), vec(500, 500)
local visits, near = 0, 0
for i = 0, 2999999 do
  at = at + steps[i] * 3
  if at == home then visits = visits + 1 end
  if at < middle then near = near + 1 end
end
print(visits)
print(near)
