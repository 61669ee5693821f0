-- Stresses try blocks that mostly succeed, and throws through a few frames: transfers
-- between accounts, some of which are refused.

local function withdraw(balances, account, amount)
  if balances[account] < amount then error({shortfall = amount - balances[account]}) end
  balances[account] = balances[account] - amount
end

local function transfer(balances, from, to, amount)
  withdraw(balances, from, amount)
  balances[to] = balances[to] + amount
end

local function run(accounts, transfers)
  local balances = {}
  for account = 1, accounts do balances[account] = 1000 end
  local seed = 2024
  local refused = 0
  local shortfall = 0
  for turn = 0, transfers - 1 do
    seed = seed * 48271 % 2147483647
    local ok, refusal = pcall(transfer, balances, seed % accounts + 1, turn % accounts + 1, seed % 251)
    if not ok then
      refused = refused + 1
      shortfall = shortfall + refusal.shortfall
    end
  end
  print(refused)
  print(shortfall)
  print(balances[1])
end

run(64, 3000000)
