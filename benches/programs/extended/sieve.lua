-- Stresses list pushes, and strided reads and writes by index: the sieve of Eratosthenes.

local function primesUpTo(limit)
  local isPrime = {}
  for n = 1, limit do
    isPrime[n] = true
  end
  local primes = {}
  for n = 2, limit do
    if isPrime[n] then
      primes[#primes + 1] = n
      for multiple = n * n, limit, n do
        isPrime[multiple] = false
      end
    end
  end
  return primes
end

local function run(rounds)
  local found = 0
  local twins = 0
  for round = 0, rounds - 1 do
    local primes = primesUpTo(1000000 - 1000 * round)
    found = found + #primes
    for i = 2, #primes do
      if primes[i] - primes[i - 1] == 2 then twins = twins + 1 end
    end
  end
  print(found)
  print(twins)
end

run(11)
