-- A package manager: picks the newest releases that meet each project's version requirements.

local seed = 1303

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local Version = {}

function Version.new(major, minor)
  return setmetatable({ major = major, minor = minor }, Version)
end

function Version.parse(text)
  local major, minor = text:match("(%d+)%.(%d+)")
  return Version.new(tonumber(major), tonumber(minor))
end

function Version.__lt(a, b)
  return a.major < b.major or a.major == b.major and a.minor < b.minor
end

function Version.__le(a, b)
  return a.major < b.major or a.major == b.major and a.minor <= b.minor
end

function Version:__tostring()
  return self.major .. "." .. self.minor
end

local function parseRequirement(text)
  local words = {}
  for word in text:gmatch("%S+") do words[#words + 1] = word end
  if #words == 1 then
    return { name = words[1], kind = "anything" }
  elseif words[2] == "^" then
    return { name = words[1], kind = "compatible", base = Version.parse(words[3]) }
  elseif words[3] == "to" then
    return { name = words[1], kind = "between", low = Version.parse(words[2]), high = Version.parse(words[4]) }
  end
end

local function allows(requirement, version)
  local kind = requirement.kind
  if kind == "anything" then
    return true
  elseif kind == "compatible" then
    return version.major == requirement.base.major and version >= requirement.base
  elseif kind == "between" then
    return requirement.low <= version and version < requirement.high
  end
end

local TOPICS = { "archive", "calendar", "database", "graphics", "logging", "network", "parser", "unicode" }
local NAMES = {}
for _, part in ipairs({ "core", "utils", "client", "server", "plugins" }) do
  for _, topic in ipairs(TOPICS) do NAMES[#NAMES + 1] = topic .. "-" .. part end
end

-- Requirements on some of the first `limit` packages, so that there are no cycles.
local function randomRequirements(count, limit)
  local requirements = {}
  for i = 1, math.min(count, limit) do
    local text = NAMES[randomBelow(limit) + 1]
    local roll = randomBelow(4)
    if roll == 1 then
      text = string.format("%s ^ %d.%d", text, 2 + randomBelow(2), randomBelow(4))
    elseif roll > 1 then
      text = string.format("%s 1.%d to 3.%d", text, randomBelow(6), randomBelow(6))
    end
    requirements[i] = parseRequirement(text)
  end
  return requirements
end

-- The releases of each package, the newest first.
local registry = {}
for index, name in ipairs(NAMES) do
  registry[name] = {}
  for n = 17, 0, -1 do
    table.insert(registry[name], {
      version = Version.new(1 + math.floor(n / 6), n % 6),
      size = 10 + randomBelow(500),
      needs = randomRequirements(randomBelow(4), index - 1),
    })
  end
end

local function allAllow(needs, version)
  for _, need in ipairs(needs) do
    if not allows(need, version) then return false end
  end
  return true
end

local function newest(name, needs)
  for _, release in ipairs(registry[name]) do
    if allAllow(needs, release.version) then return release end
  end
end

local function want(wanted, needs)
  for _, need in ipairs(needs) do
    wanted[need.name] = wanted[need.name] or {}
    table.insert(wanted[need.name], need)
  end
end

-- A package is chosen after all that could need it, so its requirements are known by then.
local function resolve(requirements)
  local wanted, chosen = {}, {}
  want(wanted, requirements)
  for i = #NAMES, 1, -1 do
    local name = NAMES[i]
    if wanted[name] then
      local release = newest(name, wanted[name])
      if not release then return nil, name end
      chosen[name] = release
      want(wanted, release.needs)
    end
  end
  return chosen
end

local installs, conflicts = {}, {}
local resolved, downloaded = 0, 0
for _ = 1, 21000 do
  local chosen, conflict = resolve(randomRequirements(3 + randomBelow(5), #NAMES))
  if chosen then
    resolved = resolved + 1
    for name, release in pairs(chosen) do
      downloaded = downloaded + release.size
      local label = name .. " " .. tostring(release.version)
      installs[label] = (installs[label] or 0) + 1
    end
  else
    conflicts[conflict] = (conflicts[conflict] or 0) + 1
  end
end

local function keys(map)
  local list = {}
  for key in pairs(map) do list[#list + 1] = key end
  return list
end

local function commonest(counts)
  local ranked = keys(counts)
  table.sort(ranked, function(a, b)
    if counts[a] ~= counts[b] then return counts[a] > counts[b] end
    return a < b
  end)
  local parts = {}
  for i = 1, math.min(3, #ranked) do parts[i] = ranked[i] .. " (" .. counts[ranked[i]] .. ")" end
  return table.concat(parts, ", ")
end

print(resolved .. " projects resolved, " .. downloaded .. " kB, " .. #keys(installs) .. " releases")
print("installed: " .. commonest(installs))
print("in conflict: " .. commonest(conflicts))
