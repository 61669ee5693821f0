import csv
import sys
from collections import defaultdict


def grouped(sales, column):
    groups = defaultdict(list)
    for sale in sales:
        groups[sale[column]].append(sale)
    return groups


def revenue(sales):
    return sum(float(sale["units"]) * float(sale["price"]) for sale in sales)


def main():
    with open(sys.argv[1], newline="", encoding="utf-8") as file:
        all_sales = list(csv.DictReader(file))
    rows = []
    for region, sales in grouped(all_sales, "region").items():
        best, _ = max(grouped(sales, "product").items(), key=lambda item: revenue(item[1]))
        rows.append((region, len(sales), revenue(sales), best))
    print(f"{'Region':<12}{'Orders':>8}{'Revenue':>18}  Best product")
    for region, orders, amount, best in sorted(rows, key=lambda row: -row[2]):
        print(f"{region:<12}{orders:>8,}{amount:>18,.2f}  {best}")


main()
