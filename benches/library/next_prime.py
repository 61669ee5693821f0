import sys
from pathlib import Path

BASES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41]


def looks_prime(n, base):
    odd, halvings = n - 1, 0
    while odd & 1 == 0:
        odd >>= 1
        halvings += 1
    power = pow(base, odd, n)
    if power == 1:
        return True
    for _ in range(halvings):
        if power == n - 1:
            return True
        power = power * power % n
    return False


def is_prime(n):
    if n < 2:
        return False
    if any(n % base == 0 for base in BASES):
        return n in BASES
    return all(looks_prime(n, base) for base in BASES)


def main():
    for start in map(int, Path(sys.argv[1]).read_text().split()):
        prime = start
        while not is_prime(prime):
            prime += 1
        print(f"{start} + {prime - start} = {prime}")


main()
