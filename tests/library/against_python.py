#!/usr/bin/env python3
"""Compares format, csv and time with Python's own, on generated cases.

    tests/library/against_python.py target/release/coho [SEED]
"""

import csv
import io
import json
import random
import struct
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

REFUSED = "<refused>"


def attempt(task):
    try:
        return task()
    except (ValueError, TypeError, OverflowError, IndexError, KeyError):
        return REFUSED


def maybe(chance, choices):
    return random.choice(choices) if random.random() < chance else ""


def some_float():
    return random.choice([
        lambda: random.uniform(-1, 1) * 10 ** random.randint(-8, 22),
        lambda: random.randint(-9999, 9999) / random.choice([2, 4, 8, 10, 100, 1000]),
        lambda: struct.unpack("d", random.randbytes(8))[0],
        lambda: random.choice([0.0, -0.0, 0.5, 9.995, 999999.5, 5e-324, float("inf"), float("-inf"), float("nan")]),
    ])()


def format_cases():
    for _ in range(20000):
        kind, precision = maybe(0.85, "dfexb%sFEgGXo"), maybe(0.4, [f".{n}" for n in [*range(21), 40]])
        spec = maybe(0.4, [fill + align for fill in ["", "", "*", "0", "é", "<"] for align in "<^>="])
        spec += maybe(0.3, "++- ") + (maybe(0.3, "#") if kind and kind in "dxXob" else "")
        spec += maybe(0.3, "0") + maybe(0.7, [str(n) for n in range(1, 25)]) + maybe(0.3, ",,_")
        template = "<{:" + spec + precision + kind + "}>"
        if random.random() < (0.9 if kind == "s" else 0.1):
            value = random.choice(["", "a", "süß", "🐟 coho", "a longer piece of text"])
        elif kind and kind in "dxXob":
            value = random.choice([int(float(random.randint(-9, 9) * random.randrange(10 ** random.randint(1, 30)))), 1.5])
        elif kind or precision:
            value = some_float()
        else:
            # Lox and Python show these alike.
            value = random.choice([random.randint(-10**12, 10**12), random.randint(-10**7, 10**7) + 0.25])
        yield [template, isinstance(value, str), str(value)], attempt(lambda: template.format(value))


def template_cases():
    for _ in range(5000):
        parts = ["{}", "{}", "{0}", "{1}", "{2}", "{{", "}}", "{", "}", "a", "é", "{:>3}", "{:^{}}", "{0:<{1}}"]
        template = "".join(random.choices(parts, k=random.randint(0, 4)))
        yield template, attempt(lambda: template.format("x", 4))


def some_table():
    def cell():
        return "".join(random.choices(["a", "b", "é", "1", " ", ",", ";", "\t", '"', "\n", "\r\n", "="], k=random.randint(0, 5)))

    width = random.randint(1, 5)
    rows = [[cell() for _ in range(width)] for _ in range(random.randint(1, 6))]
    # Python keeps the empty rows that Coho skips.
    return [row for row in rows if "".join(row).strip()]


def written(rows, **options):
    out = io.StringIO(newline="")
    csv.writer(out, **options).writerows(rows)
    return out.getvalue()


def csv_parse_cases(names_separator):
    for _ in range(5000):
        rows, separator = some_table(), random.choice(",;\t")
        if not names_separator:
            rows = [[f"column {n}" for n in range(len(rows[0]) + 1)]] + [["x"] + row for row in rows] if rows else []
        quoting, end = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), random.choice(["\n", "\r\n"])
        text = written(rows, delimiter=separator, quoting=quoting, lineterminator=end)
        text = random.choice([text, text.removesuffix(end)])
        reader = csv.reader if names_separator else csv.DictReader
        yield [text, separator], list(reader(io.StringIO(text, newline=""), delimiter=separator))


def csv_stringify_cases():
    for _ in range(5000):
        rows, separator = some_table(), random.choice(",;\t")
        # Coho adds quotes to a table that it could misread, which one with this header is not.
        rows = [[f"column {n}" for n in range(len(rows[0]) + 1)]] + [["x"] + row for row in rows] if rows else []
        yield [rows, separator], written(rows, delimiter=separator, lineterminator="\n")


def csv_ragged_cases():
    for _ in range(5000):
        text = written([["a", "b", "c"]] + [["x"] + row[:random.randint(0, 5)] for row in some_table()])
        rows = csv.DictReader(io.StringIO(text, newline=""))
        yield text, [[list(pair) for pair in row.items()] for row in rows]


ZONES = ["America/New_York", "Europe/London", "Europe/Berlin", "Australia/Lord_Howe", "America/Sao_Paulo",
         "Asia/Tehran", "Africa/Casablanca", "Pacific/Apia", "Pacific/Chatham", "America/St_Johns"]
PATTERNS = ["%Y-%m-%d %H:%M:%S", "%d/%b/%Y:%H:%M:%S %z", "%A, %d %B %y %I:%M %p", "%Y %j %H%M%S.%f", "%c", "%x %X",
            "%G-W%V-%u %H", "%Y %U %w %%f", "%Y-%m"]


def moments():
    """Times around every change of the clocks from 1995 to 2039."""
    day = 86400
    for name in ZONES:
        zone = ZoneInfo(name)

        def offset(t):
            return datetime.fromtimestamp(t, zone).utcoffset()

        for start in range(25 * 365 * day, 70 * 365 * day, day):
            if offset(start) != offset(start + day):
                change = next(t for t in range(start, start + day + 60, 60) if offset(t) != offset(start))
                for step in [-3600, -1, 0, 1799, 3600, random.randint(-day, day) + random.randrange(10**6) / 10**6]:
                    yield name, change + step, datetime.fromtimestamp(change + step, zone)


def time_format_cases(around_changes):
    for name, t, moment in around_changes:
        pattern = random.choice(PATTERNS) + " %Z"
        parts = [moment.year, moment.month, moment.day, moment.hour, moment.minute, moment.second, moment.isoweekday()]
        yield [t, pattern, name], [moment.strftime(pattern), moment.isoformat(), parts]


def time_parse_cases(around_changes):
    for name, _, moment in around_changes:
        # Moving the clock time reaches those that are skipped or repeated.
        moment += timedelta(minutes=random.choice([-30, 0, 30]))
        pattern = random.choice(PATTERNS + [None] * 4)
        if pattern:
            text = moment.strftime(pattern)
            parsed = datetime.strptime(text, pattern)
        else:
            text = moment.replace(tzinfo=random.choice([None, moment.tzinfo, timezone.utc])).isoformat(random.choice("T "))
            parsed = datetime.fromisoformat(text)
        yield [text, pattern, name], parsed.replace(tzinfo=parsed.tzinfo or ZoneInfo(name)).timestamp()


def time_directive_cases():
    """Patterns of any directives, and so with parts missing, or with both %H and %p."""
    families = ["YYy", "mbB", "d", "aAwu", "HI", "p", "M", "S", "f"]
    for _ in range(20000):
        moment = datetime(1969, 1, 1) + timedelta(seconds=random.uniform(0, 99 * 365 * 86400))
        letters = [random.choice(family) for family in random.sample(families, random.randint(1, len(families)))]
        joint = random.choice(" /:")
        pattern = joint.join("%" + letter for letter in letters)
        fields = [moment.strftime("%" + letter) for letter in letters]
        # A field as people shorten it.
        at = random.randrange(len(fields))
        if letters[at] in "YymdHIMS" and random.random() < 0.3:
            fields[at] = fields[at][random.randint(1, 3):] if letters[at] == "Y" else str(int(fields[at]))
        if letters[at] == "p" and random.random() < 0.5:
            fields[at] = random.choice(["am", "pm", "AM", "PM"])
        text = joint.join(fields)
        yield [text, pattern], attempt(lambda: datetime.strptime(text, pattern).replace(tzinfo=timezone.utc).timestamp())


def time_seconds_cases():
    """strptime has no %s, so this is the way back from strftime."""
    for _ in range(2000):
        t = random.randint(-2 * 10**9, 2 * 10**9) + random.randrange(64) / 64
        text = datetime.fromtimestamp(t).strftime("%s.%f")
        yield [t, text], [text, t]


def compare(coho, title, expression, cases):
    """Evaluates a Lox expression with `c` as each case, and gives the number of differences."""
    inputs, expected = zip(*cases)
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(inputs, file)
        file.flush()
        program = f"""
            var special = {{"inf": math.inf, "-inf": -math.inf, "nan": 0 / 0}};
            for (var c in json.parse(fs.read("{file.name}"))) {{
              try {{ print json.stringify({expression}); }} catch (e) {{ print json.stringify("{REFUSED}"); }}
            }}"""
        lines = subprocess.run([coho, "-e", program], stdout=subprocess.PIPE, check=True).stdout.splitlines()
    results = zip(inputs, expected, map(json.loads, lines), strict=True)
    wrong = [result for result in results if result[1] != result[2]]
    print(f"{title}: {len(inputs)} cases ({expected.count(REFUSED)} refused), {len(wrong)} differ")
    for case, wanted, got in wrong[:8]:
        print(f"  {case!r}: Python gives {wanted!r}, Coho {got!r}")
    return len(wrong)


def main(coho, seed="1"):
    random.seed(seed)
    around_changes = list(moments())
    checks = [
        ("format, specs", "format(c[0], c[1] ? c[2] : special.get(c[2], num(c[2])))", format_cases()),
        ("format, templates", 'format(c, "x", 4)', template_cases()),
        ("csv.parse, to lists", "csv.parse(c[0], {header: false, separator: c[1]})", csv_parse_cases(True)),
        ("csv.parse, to maps", "csv.parse(c[0])", csv_parse_cases(False)),
        ("csv.stringify", "csv.stringify(c[0], {raw: true, separator: c[1]})", csv_stringify_cases()),
        ("csv.parse, ragged", "csv.parse(c, {ragged: true}).map(row => row.keys().map(key => [key, row[key]]))",
         csv_ragged_cases()),
        ("time.format and time.parts",
         "[time.format(c[0], c[1], c[2]), time.format(c[0], nil, c[2]), time.parts(c[0], c[2]).values()]",
         time_format_cases(around_changes)),
        ("time.parse", "time.parse(c[0], c[1], c[2])", time_parse_cases(around_changes)),
        ("time.parse, any directives", "time.parse(c[0], c[1])", time_directive_cases()),
        ("time, %s.%f", '[time.format(c[0], "%s.%f"), time.parse(c[1], "%s.%f")]', time_seconds_cases()),
    ]
    return 1 if sum(compare(coho, *check) for check in checks) else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
