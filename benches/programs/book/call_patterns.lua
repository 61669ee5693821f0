-- Stresses calls of several shapes: nested in arguments, in tail position,
-- mutually recursive, and with many parameters.

local function takeuchi(x, y, z)
  if y >= x then return z end
  return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y))
end

local function ackermann(m, n)
  if m == 0 then return n + 1 end
  if n == 0 then return ackermann(m - 1, 1) end
  return ackermann(m - 1, ackermann(m, n - 1))
end

-- Hofstadter's pair of sequences, each defined through the other.
local male

local function female(n)
  if n == 0 then return 1 end
  return n - male(female(n - 1))
end

function male(n)
  if n == 0 then return 0 end
  return n - female(male(n - 1))
end

-- Returns how many of the moves put a disc on the watched peg.
local function hanoi(discs, from, to, spare, watched)
  if discs == 0 then return 0 end
  local landings = hanoi(discs - 1, from, spare, to, watched)
  if to == watched then landings = landings + 1 end
  return landings + hanoi(discs - 1, spare, to, from, watched)
end

local function run(rounds)
  local takeuchiTotal = 0
  local ackermannTotal = 0
  local hofstadterTotal = 0
  local hanoiTotal = 0
  for _ = 1, rounds do
    takeuchiTotal = takeuchiTotal + takeuchi(19, 12, 6)
    for _ = 1, 100 do
      ackermannTotal = ackermannTotal + ackermann(2, 20)
    end
    hofstadterTotal = hofstadterTotal + female(50) + male(50)
    hanoiTotal = hanoiTotal + hanoi(15, 1, 3, 2, 2)
  end
  print(takeuchiTotal)
  print(ackermannTotal)
  print(hofstadterTotal)
  print(hanoiTotal)
end

run(80)
