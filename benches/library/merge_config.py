import json
import sys
from functools import reduce


def merge(base, overrides):
    if not isinstance(overrides, dict):
        return overrides
    merged = dict(base) if isinstance(base, dict) else {}
    for key, value in overrides.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = merge(merged.get(key), value)
    return merged


def load(path):
    with open(path, encoding="utf-8") as file:
        return json.load(file)


print(json.dumps(reduce(merge, map(load, sys.argv[1:])), indent=2))
