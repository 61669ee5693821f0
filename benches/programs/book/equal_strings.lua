-- Stresses comparing long strings that are equal, but were made apart.

local function count(times)
  local river = "the Columbia" .. " river"
  local same = "the " .. "Columbia river"
  local other = "the Columbia" .. " rivet"
  local matches = 0
  for _ = 1, times do
    if river == same then matches = matches + 1 end
    if river == other then matches = matches + 2 end
    if same == "the Columbia river" then matches = matches + 1 end
  end
  return matches
end

print(count(15000000) == 30000000)
