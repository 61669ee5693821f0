-- Stresses maps with sparse number keys under lookups, insertions and removals:
-- a cache that evicts its oldest entry.

local seed = 4711

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function run(requests, capacity)
  local uses = {}
  local ring = {}
  for i = 1, capacity do
    ring[i] = -1
  end
  local oldest = 1
  local hits = 0
  local neverReused = 0
  for _ = 1, requests do
    local key = randomBelow(3 * capacity) * 1009
    local count = uses[key] or 0
    if count > 0 then
      hits = hits + 1
    else
      local evicted = ring[oldest]
      local evictedUses = uses[evicted]
      if evictedUses then
        if evictedUses == 1 then neverReused = neverReused + 1 end
        uses[evicted] = nil
      end
      ring[oldest] = key
      oldest = oldest % capacity + 1
    end
    uses[key] = count + 1
  end
  local checksum = 0
  for key, count in pairs(uses) do
    checksum = (checksum + key * count) % 1000003
  end
  print(hits)
  print(neverReused)
  print(checksum)
end

local requests = 1100000
run(requests, 700)
run(requests, 45000)
