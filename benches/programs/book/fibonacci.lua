-- Stresses recursive calls and returns, with almost no work between them.

local function fibonacci(n)
  if n <= 1 then return n end
  return fibonacci(n - 1) + fibonacci(n - 2)
end

local rounds = 10
for round = 0, rounds - 1 do
  print(fibonacci(30))
  print(fibonacci(29 - round))
end
