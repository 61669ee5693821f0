-- Stresses `match`: an evaluator of tagged lists, and a choice among many literals.

local function evaluate(node, x)
  local tag = node[1]
  if tag == "num" then return node[2]
  elseif tag == "x" then return x
  elseif tag == "add" then return evaluate(node[2], x) + evaluate(node[3], x)
  elseif tag == "mul" then return evaluate(node[2], x) * evaluate(node[3], x) % 1009
  elseif tag == "neg" then return 1009 - evaluate(node[2], x) % 1009
  else error("no arm fits") end
end

local function grow(depth, seed)
  if depth == 0 then return seed % 2 == 0 and {"x"} or {"num", seed % 10} end
  local choice = seed % 5
  if choice == 0 then
    return {"neg", grow(depth - 1, seed * 7 % 101 + 1)}
  elseif choice == 1 or choice == 2 then
    return {"mul", grow(depth - 1, seed * 3 % 101), grow(depth - 1, seed + 11)}
  else
    return {"add", grow(depth - 1, seed * 5 % 101), grow(depth - 1, seed + 2)}
  end
end

local function days(month)
  if month == "jan" or month == "mar" or month == "may" or month == "jul" or month == "aug"
    or month == "oct" or month == "dec" then return 31
  elseif month == "apr" or month == "jun" or month == "sep" or month == "nov" then return 30
  elseif month == "feb" then return 28
  else return 0 end
end

local tree = grow(10, 3)
local sum = 0
for x = 0, 7999 do sum = sum + evaluate(tree, x) end
print(sum)

local months = {"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec", "?"}
local total = 0
for _ = 1, 500000 do
  for i = 1, #months do total = total + days(months[i]) end
end
print(total)
