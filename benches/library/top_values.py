import argparse
import sys
from collections import Counter


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--field", type=int, default=1)
    parser.add_argument("--separator")
    parser.add_argument("--ignore-case", action="store_true")
    parser.add_argument("-n", type=int, default=10)
    options = parser.parse_args()
    field, separator, ignore_case = options.field, options.separator, options.ignore_case
    counts, short = Counter(), 0
    for line in sys.stdin:
        cells = line.split() if separator is None else line.rstrip("\n").split(separator, field)
        if len(cells) < field:
            short += 1
            continue
        counts[cells[field - 1].lower() if ignore_case else cells[field - 1]] += 1
    total = counts.total()
    for value, count in counts.most_common(options.n):
        print(f"{count:>10,}{count / total:>8.1%}  {value}")
    print(f"values: {total:,}, different: {len(counts):,}, lines too short: {short:,}")


main()
