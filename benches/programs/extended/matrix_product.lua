-- Stresses indexing of nested lists in a multiply-and-add loop.

local function makeMatrix(size, salt)
  local matrix = {}
  for i = 0, size - 1 do
    local row = {}
    for j = 0, size - 1 do
      row[j + 1] = (i * salt + j * j) % 19 - 7
    end
    matrix[i + 1] = row
  end
  return matrix
end

local function multiply(a, b)
  local size = #a
  local product = {}
  for i, aRow in ipairs(a) do
    local row = {}
    for j = 1, size do
      local sum = 0
      for k = 1, size do
        sum = sum + aRow[k] * b[k][j]
      end
      row[j] = sum
    end
    product[i] = row
  end
  return product
end

local function trace(matrix)
  local sum = 0
  for i = 1, #matrix do
    sum = sum + matrix[i][i]
  end
  return sum
end

local size = 200
local rounds = 5
for round = 0, rounds - 1 do
  print(trace(multiply(makeMatrix(size, round + 2), makeMatrix(size, round + 5))))
end
