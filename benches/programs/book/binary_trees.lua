-- Stresses the collector with a large live heap: a tree of a million nodes stays
-- reachable while its branches are replaced and short-lived trees come and go.

local function newNode(left, right, weight)
  return { left = left, right = right, weight = weight }
end

local function grow(depth, weight)
  if depth == 0 then return newNode(nil, nil, weight) end
  return newNode(grow(depth - 1, weight + 1), grow(depth - 1, weight - 1), weight)
end

local function countHeavy(node)
  if not node.left then
    if node.weight > 0 then return 1 end
    return 0
  end
  return countHeavy(node.left) + countHeavy(node.right)
end

-- Swapping the children on the way down sends each graft to a different branch.
local function graft(root, levels, branch)
  local node = root
  for _ = 2, levels do
    local child = node.left
    node.left = node.right
    node.right = child
    node = child
  end
  node.left = branch
end

local function run(grafts)
  local root = grow(19, 0)
  print(countHeavy(root))
  local heavy = 0
  for _ = 1, grafts do
    graft(root, 10, grow(9, 2))
    heavy = heavy + countHeavy(grow(10, -1))
  end
  print(heavy)
  print(countHeavy(root))
end

run(200)
