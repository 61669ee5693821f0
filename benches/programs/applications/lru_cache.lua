-- A page cache that evicts the least recently used entry: a linked list beside a map, with
-- string keys, expiry times and statistics for each tenant.

local seed = 101

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function newEntry(key, value, expires)
  return { key = key, value = value, expires = expires, older = false, newer = false }
end

local Cache = {}
Cache.__index = Cache

function Cache.new(capacity, lifetime)
  local ends = newEntry(false, false, 0)
  ends.older = ends
  ends.newer = ends
  local cache = { capacity = capacity, lifetime = lifetime, entries = {}, count = 0, ends = ends, evictions = 0 }
  return setmetatable(cache, Cache)
end

function Cache:unlink(entry)
  entry.older.newer = entry.newer
  entry.newer.older = entry.older
end

function Cache:makeNewest(entry)
  entry.newer = self.ends
  entry.older = self.ends.older
  entry.older.newer = entry
  self.ends.older = entry
end

function Cache:drop(entry)
  self:unlink(entry)
  self.entries[entry.key] = nil
  self.count = self.count - 1
end

function Cache:fetch(key, now)
  local entry = self.entries[key]
  if not entry then return nil end
  if entry.expires < now then
    self:drop(entry)
    return nil
  end
  self:unlink(entry)
  self:makeNewest(entry)
  return entry.value
end

function Cache:store(key, value, now)
  if self.count >= self.capacity then
    self:drop(self.ends.newer)
    self.evictions = self.evictions + 1
  end
  local entry = newEntry(key, value, now + self.lifetime)
  self.entries[key] = entry
  self.count = self.count + 1
  self:makeNewest(entry)
end

local function popularPage()
  return math.min(randomBelow(3000), randomBelow(3000))
end

local function render(tenant, page)
  return { tenant = tenant, size = 200 + page % 700, status = page % 50 == 0 and 404 or 200 }
end

local function serve(requests)
  local cache = Cache.new(4000, 30000)
  local tenants = { "north", "south", "harbour" }
  local statistics = {}
  for _, tenant in ipairs(tenants) do statistics[tenant] = { hits = 0, misses = 0, bytes = 0 } end
  for now = 0, requests - 1 do
    local tenant = tenants[1 + randomBelow(#tenants)]
    local page = popularPage()
    local key = tenant .. "/page/" .. page
    local counts = statistics[tenant]
    local response = cache:fetch(key, now)
    if not response then
      counts.misses = counts.misses + 1
      response = render(tenant, page)
      cache:store(key, response, now)
    else
      counts.hits = counts.hits + 1
    end
    if response.status == 200 then counts.bytes = counts.bytes + response.size end
  end
  for _, tenant in ipairs(tenants) do
    local counts = statistics[tenant]
    print(tenant .. " " .. counts.hits .. " " .. counts.misses .. " " .. counts.bytes)
  end
  print(cache.evictions)
end

serve(1200000)
