import heapq
import math
import sys

STEPS = [(1, 0), (0, 1), (-1, 0), (0, -1)]


def cheapest(grid, start, goal):
    costs, came_from, frontier = {start: 0}, {}, [(0, start)]
    while frontier:
        cost, cell = heapq.heappop(frontier)
        if cell == goal:
            path = [goal]
            while path[-1] != start:
                path.append(came_from[path[-1]])
            return path, cost
        for dx, dy in STEPS:
            x, y = cell[0] + dx, cell[1] + dy
            if 0 <= y < len(grid) and 0 <= x < len(grid[y]) and grid[y][x] != "#":
                step, total = (x, y), cost + int(grid[y][x])
                if total < costs.get(step, math.inf):
                    costs[step] = total
                    came_from[step] = cell
                    heapq.heappush(frontier, (total, step))


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        grid = file.read().split()
    _, cost = cheapest(grid, (0, 0), (len(grid[-1]) - 1, len(grid) - 1))
    print(f"The cheapest way costs {cost}.")


main()
