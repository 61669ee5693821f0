import os
import sys
from collections import Counter


def readable(size):
    for unit in ["B", "KiB", "MiB", "GiB"]:
        if size < 1024:
            return f"{size} {unit}" if unit == "B" else f"{size:.1f} {unit}"
        size /= 1024
    return f"{size:.1f} TiB"


def main():
    files, sizes = Counter(), Counter()
    for folder, _, names in os.walk(sys.argv[1]):
        for name in names:
            extension = os.path.splitext(name)[1][1:].lower()
            files[extension] += 1
            sizes[extension] += os.path.getsize(os.path.join(folder, name))
    total = sizes.total()
    for extension, size in sorted(sizes.items(), key=lambda item: (-item[1], item[0])):
        print(f"{extension or '(none)':<10}{files[extension]:>8,} files{readable(size):>12}{size / max(total, 1):>8.1%}")
    print(f"{'total':<24}{readable(total):>12}")


main()
