-- Draws up exam timetables: each exam in turn gets the free room and slot that suit students best.

local seed = 1505

local function randomBelow(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local SUBJECTS = { "astronomy", "biology", "chemistry", "economics", "geography", "history", "literature", "philosophy" }
local COURSES = {}
for _, subject in ipairs(SUBJECTS) do
  for level = 1, 6 do COURSES[#COURSES + 1] = subject .. " " .. level end
end
local ROOMS = {
  { name = "seminar room", seats = 22 },
  { name = "old library", seats = 30 },
  { name = "great hall", seats = 80 },
}

local Slot = { all = {} }
Slot.__index = Slot

for day = 0, 7 do
  for period = 0, 2 do table.insert(Slot.all, setmetatable({ day = day, period = period }, Slot)) end
end

-- The days and the periods between two slots.
function Slot:gap(other)
  return math.abs(self.day - other.day), math.abs(self.period - other.period)
end

function Slot:isEvening()
  return self.period == 2
end

local function strain(days, periods)
  if days == 0 then return periods == 0 and 100 or periods == 1 and 8 or 4 end
  return days == 1 and 1 or 0
end

-- A student takes up to four neighbouring courses.
local function enrol(students)
  local exams, byCourse = {}, {}
  for i, course in ipairs(COURSES) do
    exams[i] = { course = course, students = 0, shared = {} }
    byCourse[course] = exams[i]
  end
  for _ = 1, students do
    local first, courses = randomBelow(#COURSES), {}
    for _ = 1, 4 do courses[COURSES[(first + randomBelow(12)) % #COURSES + 1]] = true end
    for course in pairs(courses) do
      local exam = byCourse[course]
      exam.students = exam.students + 1
      for other in pairs(courses) do
        if other ~= course then exam.shared[other] = (exam.shared[other] or 0) + 1 end
      end
    end
  end
  return exams
end

local Timetable = {}
Timetable.__index = Timetable

function Timetable.new()
  local bookings = {}
  for _, slot in ipairs(Slot.all) do bookings[slot] = {} end
  return setmetatable({ slots = {}, bookings = bookings }, Timetable)
end

function Timetable:freeRoom(exam, slot)
  for _, room in ipairs(ROOMS) do
    if room.seats >= exam.students and not self.bookings[slot][room.name] then return room end
  end
end

-- Books the exam, and gives what that costs, or nil if no room is left.
function Timetable:place(exam)
  local placed = {}
  for course, count in pairs(exam.shared) do
    if self.slots[course] then placed[#placed + 1] = { course = course, count = count } end
  end
  local best, least
  for _, slot in ipairs(Slot.all) do
    if self:freeRoom(exam, slot) then
      local cost = slot:isEvening() and exam.students or 0
      for _, other in ipairs(placed) do
        cost = cost + other.count * strain(slot:gap(self.slots[other.course]))
      end
      if not best or cost < least then best, least = slot, cost end
    end
  end
  if not best then return nil end
  self.slots[exam.course] = best
  self.bookings[best][self:freeRoom(exam, best).name] = exam
  return least
end

local seated = {}
local totalCost, unplaced = 0, 0
for _ = 1, 160 do
  local timetable, exams = Timetable.new(), enrol(300)
  table.sort(exams, function(a, b)
    if a.students ~= b.students then return a.students > b.students end
    return a.course < b.course
  end)
  for _, exam in ipairs(exams) do
    local cost = timetable:place(exam)
    if cost then totalCost = totalCost + cost else unplaced = unplaced + 1 end
  end
  for _, rooms in pairs(timetable.bookings) do
    for room, exam in pairs(rooms) do seated[room] = (seated[room] or 0) + exam.students end
  end
end
print("cost " .. totalCost .. ", " .. unplaced .. " exams without a room")
for _, room in ipairs(ROOMS) do print(room.name .. ": " .. (seated[room.name] or 0)) end
