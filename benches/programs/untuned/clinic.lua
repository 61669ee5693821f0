-- A discrete-event simulation of a clinic: patients queue at a desk, a nurse and a doctor, and a
-- binary heap orders the events.

local seed = 909

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local floor, max = math.floor, math.max

local Agenda = {}
Agenda.__index = Agenda

function Agenda.new()
  return setmetatable({ events = {}, count = 0, added = 0 }, Agenda)
end

function Agenda:isBefore(a, b)
  return a.time < b.time or a.time == b.time and a.order < b.order
end

function Agenda:add(time, action)
  local events = self.events
  local event = { time = time, order = self.added, action = action }
  self.added = self.added + 1
  self.count = self.count + 1
  local i = self.count
  while i > 1 do
    local parent = floor(i / 2)
    if not self:isBefore(event, events[parent]) then break end
    events[i] = events[parent]
    i = parent
  end
  events[i] = event
end

function Agenda:take()
  local events, count = self.events, self.count - 1
  local first, last = events[1], events[count + 1]
  events[count + 1] = nil
  self.count = count
  if count == 0 then return first end
  local i = 1
  while 2 * i <= count do
    local child = 2 * i
    if child < count and self:isBefore(events[child + 1], events[child]) then child = child + 1 end
    if not self:isBefore(events[child], last) then break end
    events[i] = events[child]
    i = child
  end
  events[i] = last
  return first
end

local agenda = Agenda.new()
local now = 0

local Station = {}
Station.__index = Station

function Station.new(name, staff, minutes, next)
  local station = { name = name, free = staff, minutes = minutes, next = next, queue = {}, head = 1, tail = 0, waited = 0, longest = 0 }
  return setmetatable(station, Station)
end

function Station:arrive(patient)
  patient.since = now
  self.tail = self.tail + 1
  self.queue[self.tail] = patient
  self.longest = max(self.longest, self.tail - self.head + 1)
  self:callNext()
end

function Station:callNext()
  if self.free == 0 or self.head > self.tail then return end
  local patient = self.queue[self.head]
  self.queue[self.head] = nil
  self.head = self.head + 1
  self.free = self.free - 1
  self.waited = self.waited + now - patient.since
  agenda:add(now + 1 + randomBelow(self.minutes * patient.need), function() self:release(patient) end)
end

function Station:release(patient)
  self.free = self.free + 1
  if self.next and (patient.need > 1 or randomBelow(2) == 0) then self.next:arrive(patient) end
  self:callNext()
end

local doctor = Station.new("doctor", 30, 110, false)
local nurse = Station.new("nurse", 16, 50, doctor)
local desk = Station.new("desk", 6, 14, nurse)
local expected = 160000

local function admit()
  desk:arrive({ need = 1 + randomBelow(3), since = now })
  expected = expected - 1
  if expected > 0 then agenda:add(now + randomBelow(8), admit) end
end

admit()
while agenda.count > 0 do
  local event = agenda:take()
  now = event.time
  event.action()
end
for _, station in ipairs({ desk, nurse, doctor }) do
  print(station.name .. " " .. station.waited .. " " .. station.longest)
end
print(now)
