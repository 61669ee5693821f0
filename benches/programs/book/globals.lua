-- Stresses reads and writes of global variables: a reservoir simulation whose
-- whole state is global.

capacity = 2000
level = 1200
rain = 17
demand = 40
floods = 0
droughts = 0
rationing = false

function release()
  if rationing then
    level = level - 25
  else
    level = level - demand
  end
  if level < 0 then
    level = 1900
    droughts = droughts + 1
  end
end

days = 3500000
day = 0
while day < days do
  rain = rain + 37
  if rain >= 101 then rain = rain - 101 end
  demand = demand + 1
  if demand > 100 then demand = 0 end
  level = level + rain
  if level > capacity then
    level = capacity - 1900
    floods = floods + 1
  end
  rationing = level < 300 and demand < 70
  release()
  day = day + 1
end

print(level)
print(floods)
print(droughts)
print(rationing)
