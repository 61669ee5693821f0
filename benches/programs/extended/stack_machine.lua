-- Stresses branching on strings, push and pop, and small maps: a stack machine
-- that counts the steps of Collatz sequences.

local function assemble(source)
  local code = {}
  local labels = {}
  for _, line in ipairs(source) do
    local operation, operand = line:match("(%S+) ?(%S*)")
    if operation == "label" then
      labels[operand] = #code + 1
    else
      code[#code + 1] = { operation = operation, operand = operand }
    end
  end
  for _, instruction in ipairs(code) do
    if instruction.operation == "push" then
      instruction.operand = tonumber(instruction.operand)
    elseif instruction.operation:find("^jump") then
      instruction.operand = labels[instruction.operand]
    end
  end
  return code
end

local function execute(code, variables)
  local stack = {}
  local top = 0
  local next = 1
  while true do
    local instruction = code[next]
    local operation = instruction.operation
    next = next + 1
    if operation == "push" then
      top = top + 1
      stack[top] = instruction.operand
    elseif operation == "load" then
      top = top + 1
      stack[top] = variables[instruction.operand]
    elseif operation == "store" then
      variables[instruction.operand] = stack[top]
      top = top - 1
    elseif operation == "jump_if_zero" then
      if stack[top] == 0 then next = instruction.operand end
      top = top - 1
    elseif operation == "jump" then
      next = instruction.operand
    elseif operation == "halt" then
      return stack[top]
    else
      local right = stack[top]
      top = top - 1
      if operation == "add" then
        stack[top] = stack[top] + right
      elseif operation == "multiply" then
        stack[top] = stack[top] * right
      elseif operation == "divide" then
        stack[top] = stack[top] / right
      elseif operation == "remainder" then
        stack[top] = stack[top] % right
      else
        error("unknown operation " .. operation)
      end
    end
  end
end

local collatz = assemble({
  "label test",
  "load n", "push -1", "add", "jump_if_zero done",
  "load steps", "push 1", "add", "store steps",
  "load n", "push 2", "remainder", "jump_if_zero even",
  "load n", "push 3", "multiply", "push 1", "add", "store n", "jump test",
  "label even",
  "load n", "push 2", "divide", "store n", "jump test",
  "label done",
  "load steps", "halt",
})

local function run(limit)
  local longest = 0
  local champion = 0
  for start = 1, limit do
    local steps = execute(collatz, { n = start, steps = 0 })
    if steps > longest then
      longest = steps
      champion = start
    end
  end
  print(string.format("%d takes %d steps", champion, longest))
end

run(12000)
