-- Stresses pointer chasing, unpredictable branches and writes to old objects:
-- an AVL tree under insertions, removals and lookups.

local function newNode(key)
  return { key = key, height = 1, left = nil, right = nil }
end

local function heightOf(node)
  if not node then return 0 end
  return node.height
end

local function measure(node)
  local left = heightOf(node.left)
  local right = heightOf(node.right)
  if left > right then
    node.height = left + 1
  else
    node.height = right + 1
  end
  return left - right
end

local function rotateLeft(node)
  local top = node.right
  node.right = top.left
  top.left = node
  measure(node)
  measure(top)
  return top
end

local function rotateRight(node)
  local top = node.left
  node.left = top.right
  top.right = node
  measure(node)
  measure(top)
  return top
end

local function balance(node)
  local lean = measure(node)
  if lean > 1 then
    if measure(node.left) < 0 then node.left = rotateLeft(node.left) end
    return rotateRight(node)
  end
  if lean < -1 then
    if measure(node.right) > 0 then node.right = rotateRight(node.right) end
    return rotateLeft(node)
  end
  return node
end

local function insert(node, key)
  if not node then return newNode(key) end
  if key < node.key then
    node.left = insert(node.left, key)
  else
    node.right = insert(node.right, key)
  end
  return balance(node)
end

local function remove(node, key)
  if key < node.key then
    node.left = remove(node.left, key)
  elseif key > node.key then
    node.right = remove(node.right, key)
  else
    if not node.left then return node.right end
    if not node.right then return node.left end
    local successor = node.right
    while successor.left do successor = successor.left end
    node.key = successor.key
    node.right = remove(node.right, successor.key)
  end
  return balance(node)
end

local function contains(node, key)
  while node do
    if key == node.key then return true end
    if key < node.key then
      node = node.left
    else
      node = node.right
    end
  end
  return false
end

local function run(operations)
  local root = nil
  local size = 0
  local removals = 0
  local key = 1
  local stride = 1
  for _ = 1, operations do
    stride = (stride + 7919) % 19997
    key = (key + stride) % 20011
    if contains(root, key) then
      root = remove(root, key)
      size = size - 1
      removals = removals + 1
    else
      root = insert(root, key)
      size = size + 1
    end
  end
  print(size)
  print(removals)
  print(root.height)
  print(root.key)
end

run(150000)
