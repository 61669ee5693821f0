-- A mixed workload in the manner of Richards: a priority scheduler runs tasks that
-- pass jobs through queues. Stresses small methods, fields and virtual calls.

local function newJob()
  return { next = nil, size = 0, remaining = 0, retried = false }
end

local Queue = {}
Queue.__index = Queue

function Queue.new()
  return setmetatable({ head = nil, tail = nil, length = 0 }, Queue)
end

function Queue:isEmpty()
  return self.head == nil
end

function Queue:put(job)
  job.next = nil
  if self.head then
    self.tail.next = job
  else
    self.head = job
  end
  self.tail = job
  self.length = self.length + 1
end

function Queue:take()
  local job = self.head
  self.head = job.next
  self.length = self.length - 1
  return job
end

local Task = {}
Task.__index = Task

function Task.new(name)
  return setmetatable({ name = name, inbox = Queue.new(), wakeAt = 0, handled = 0 }, Task)
end

function Task:isReady(now)
  return self.wakeAt <= now and not self.inbox:isEmpty()
end

function Task:send(job)
  self.inbox:put(job)
end

function Task:step(now)
  self.handled = self.handled + 1
  self:handle(self.inbox:take(), now)
end

local Source = setmetatable({}, Task)
Source.__index = Source

function Source.new(name)
  local self = Task.new(name)
  self.size = 0
  return setmetatable(self, Source)
end

function Source:handle(job)
  self.size = self.size + 5
  if self.size > 13 then self.size = self.size - 13 end
  job.size = self.size
  job.remaining = self.size
  job.retried = false
  self.output:send(job)
end

local Balancer = setmetatable({}, Task)
Balancer.__index = Balancer

function Balancer.new(name, first, second)
  local self = Task.new(name)
  self.first = first
  self.second = second
  return setmetatable(self, Balancer)
end

function Balancer:handle(job)
  if self.first.inbox.length <= self.second.inbox.length then
    self.first:send(job)
  else
    self.second:send(job)
  end
end

local Worker = setmetatable({}, Task)
Worker.__index = Worker

function Worker.new(name, quantum)
  local self = Task.new(name)
  self.quantum = quantum
  return setmetatable(self, Worker)
end

function Worker:handle(job, now)
  job.remaining = job.remaining - self.quantum
  if job.remaining > 0 then
    self:send(job)
    self.wakeAt = now + 4
  else
    self.output:send(job)
  end
end

local Disk = setmetatable({}, Task)
Disk.__index = Disk

function Disk.new(name, retry)
  local self = Task.new(name)
  self.retry = retry
  self.faults = 0
  return setmetatable(self, Disk)
end

function Disk:handle(job, now)
  self.wakeAt = now + job.size
  if job.size > 11 and not job.retried then
    self.faults = self.faults + 1
    job.retried = true
    job.remaining = job.size
    self.retry:send(job)
  else
    self.output:send(job)
  end
end

local Scheduler = {}
Scheduler.__index = Scheduler

function Scheduler.new()
  return setmetatable({ highest = nil, idleTicks = 0 }, Scheduler)
end

-- A task outranks all those added before it.
function Scheduler:add(task)
  task.lower = self.highest
  self.highest = task
  return task
end

function Scheduler:pick(now)
  local task = self.highest
  while task and not task:isReady(now) do task = task.lower end
  return task
end

function Scheduler:run(ticks)
  for now = 0, ticks - 1 do
    local task = self:pick(now)
    if task then
      task:step(now)
    else
      self.idleTicks = self.idleTicks + 1
    end
  end
end

local scheduler = Scheduler.new()
local source = scheduler:add(Source.new("source"))
local slow = scheduler:add(Worker.new("slow worker", 2))
local fast = scheduler:add(Worker.new("fast worker", 5))
local balancer = scheduler:add(Balancer.new("balancer", fast, slow))
local disk = scheduler:add(Disk.new("disk", balancer))
source.output = balancer
slow.output = disk
fast.output = disk
disk.output = source
for _ = 1, 6 do
  source:send(newJob())
end

scheduler:run(1400000)

local task = scheduler.highest
while task do
  print(task.name)
  print(task.handled)
  task = task.lower
end
print(disk.faults)
print(scheduler.idleTicks)
