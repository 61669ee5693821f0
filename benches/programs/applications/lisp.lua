-- A small Lisp: a reader, and an evaluator with closures and chained environments.

local function isSpace(c)
  return c == " " or c == "\n"
end

local function tokenize(text)
  local tokens = {}
  local i = 1
  while i <= #text do
    local c = text:sub(i, i)
    if c == "(" or c == ")" then
      tokens[#tokens + 1] = c
      i = i + 1
    elseif isSpace(c) then
      i = i + 1
    else
      local word = text:match("[^%s()]+", i)
      tokens[#tokens + 1] = word
      i = i + #word
    end
  end
  return tokens
end

local Reader = {}
Reader.__index = Reader

function Reader.new(text)
  return setmetatable({ tokens = tokenize(text), position = 1 }, Reader)
end

function Reader:read()
  local token = self.tokens[self.position]
  self.position = self.position + 1
  if token ~= "(" then return tonumber(token) or token end
  local items = {}
  while self.tokens[self.position] ~= ")" do items[#items + 1] = self:read() end
  self.position = self.position + 1
  return items
end

local Environment = {}
Environment.__index = Environment

function Environment.new(outer)
  return setmetatable({ values = {}, outer = outer }, Environment)
end

function Environment:lookUp(name)
  local scope = self
  while scope do
    local value = scope.values[name]
    if value ~= nil then return value end
    scope = scope.outer
  end
  error("unbound: " .. name)
end

local function evaluate(form, scope)
  local kind = type(form)
  if kind == "number" then return form end
  if kind == "string" then return scope:lookUp(form) end
  local head = form[1]
  if head == "if" then return evaluate(evaluate(form[2], scope) and form[3] or form[4], scope) end
  if head == "quote" then return form[2] end
  if head == "define" then
    scope.values[form[2]] = evaluate(form[3], scope)
    return nil
  end
  if head == "lambda" then
    return function(arguments)
      local inner = Environment.new(scope)
      for i, name in ipairs(form[2]) do inner.values[name] = arguments[i] end
      return evaluate(form[3], inner)
    end
  end
  if head == "begin" then
    local result
    for i = 2, #form do result = evaluate(form[i], scope) end
    return result
  end
  local procedure = evaluate(head, scope)
  local arguments = {}
  for i = 2, #form do arguments[i - 1] = evaluate(form[i], scope) end
  return procedure(arguments)
end

local function prelude()
  local scope = Environment.new(nil)
  scope.values = {
    ["+"] = function(xs) return xs[1] + xs[2] end,
    ["-"] = function(xs) return xs[1] - xs[2] end,
    ["*"] = function(xs) return xs[1] * xs[2] end,
    ["<"] = function(xs) return xs[1] < xs[2] end,
    ["cons"] = function(xs) return { xs[1], xs[2] } end,
    ["first"] = function(xs) return xs[1][1] end,
    ["rest"] = function(xs) return xs[1][2] end,
    ["empty?"] = function(xs) return #xs[1] == 0 end,
  }
  return scope
end

local program = [[(begin
  (define fib (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))))
  (define upto (lambda (from to) (if (< from to) (cons from (upto (+ from 1) to)) (quote ()))))
  (define fold (lambda (combine total items)
    (if (empty? items) total (fold combine (combine total (first items)) (rest items)))))
  (define square (lambda (x) (* x x)))
  (+ (fib 17) (fold (lambda (total x) (+ total (square x))) 0 (upto 0 90))))]]

local total = 0
for _ = 1, 120 do total = total + evaluate(Reader.new(program):read(), prelude()) end
print(total)
