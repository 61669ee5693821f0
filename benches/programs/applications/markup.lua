-- Turns a Markdown-like text into HTML: headings, lists, quotes, emphasis, links and escapes.

local seed = 505

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local pieces = {
  "plain words go here", "*a stressed part*", "_code & more_", "[a link](river.html)", "3 < 4",
  "and then", "the long run upstream", "fish",
}
local starts = { "", "", "", "# ", "## ", "- ", "- ", "> " }
local sub, find, concat = string.sub, string.find, table.concat

local function makeDocument(lines)
  local document = {}
  for i = 1, lines do
    local line = starts[1 + randomBelow(#starts)]
    for _ = 1, 1 + randomBelow(6) do line = line .. pieces[1 + randomBelow(#pieces)] .. " " end
    document[i] = randomBelow(6) == 0 and "" or line
  end
  return concat(document, "\n")
end

local function escape(c)
  if c == "<" then return "&lt;" end
  if c == "&" then return "&amp;" end
  return c
end

local function isSpecial(c)
  return c == "*" or c == "_" or c == "[" or c == "<" or c == "&"
end

local function inline(text)
  local out = {}
  local i = 1
  while i <= #text do
    local c = sub(text, i, i)
    if c == "*" or c == "_" then
      local close = find(text, c, i + 1, true)
      local tag = c == "*" and "em" or "code"
      out[#out + 1] = "<" .. tag .. ">" .. inline(sub(text, i + 1, close - 1)) .. "</" .. tag .. ">"
      i = close + 1
    elseif c == "[" then
      local middle = find(text, "](", i, true)
      local close = find(text, ")", middle, true)
      out[#out + 1] = "<a href=" .. sub(text, middle + 2, close - 1) .. ">" .. sub(text, i + 1, middle - 1) .. "</a>"
      i = close + 1
    elseif isSpecial(c) then
      out[#out + 1] = escape(c)
      i = i + 1
    else
      local start = i
      while i <= #text and not isSpecial(sub(text, i, i)) do i = i + 1 end
      out[#out + 1] = sub(text, start, i - 1)
    end
  end
  return concat(out)
end

local Page = {}
Page.__index = Page

function Page.new()
  return setmetatable({ lines = {}, open = false }, Page)
end

function Page:enter(tag)
  if self.open == tag then return end
  local lines = self.lines
  if self.open then lines[#lines + 1] = "</" .. self.open .. ">" end
  if tag then lines[#lines + 1] = "<" .. tag .. ">" end
  self.open = tag
end

function Page:add(line)
  local lines = self.lines
  if line == "" then
    self:enter(false)
  elseif sub(line, 1, 1) == "#" then
    local level = 0
    while sub(line, level + 1, level + 1) == "#" do level = level + 1 end
    self:enter(false)
    local title = sub(line, level + 1):match("^%s*(.-)%s*$")
    lines[#lines + 1] = "<h" .. level .. ">" .. inline(title) .. "</h" .. level .. ">"
  elseif sub(line, 1, 2) == "- " then
    self:enter("ul")
    lines[#lines + 1] = "<li>" .. inline(sub(line, 3)) .. "</li>"
  elseif sub(line, 1, 2) == "> " then
    self:enter("blockquote")
    lines[#lines + 1] = inline(sub(line, 3))
  else
    self:enter("p")
    lines[#lines + 1] = inline(line)
  end
end

local document = makeDocument(3000)
local written = 0
for _ = 1, 50 do
  local page = Page.new()
  for line in (document .. "\n"):gmatch("([^\n]*)\n") do page:add(line) end
  page:enter(false)
  written = written + #concat(page.lines, "\n")
end
print(written)
