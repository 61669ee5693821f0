import re
import sys
from collections import Counter
from datetime import datetime

REQUEST = re.compile(r'^\S+ \S+ \S+ \[([^:]+:\d\d)[^\]]*\] "[A-Z]+ ([^ ?]*)[^"]*" (\d{3}) (\d+|-)')


def main():
    hours, pages, statuses, sent, skipped = Counter(), Counter(), Counter(), 0, 0
    with open(sys.argv[1], encoding="utf-8") as log:
        for line in log:
            request = REQUEST.match(line)
            if not request:
                skipped += 1
                continue
            hour, page, status, size = request.groups()
            hours[hour] += 1
            pages[page] += 1
            statuses[status] += 1
            sent += 0 if size == "-" else int(size)
    total = statuses.total()
    print(f"requests: {total:,}, bytes sent: {sent:,}, other lines: {skipped:,}")
    for status, count in sorted(statuses.items()):
        print(f"{count:>10,}  status {status} ({count / total:.1%})")
    for page, count in pages.most_common(3):
        print(f"{count:>10,}  {page}")
    for hour, count in hours.most_common(1):
        print(f"{count:>10,}  on {datetime.strptime(hour, '%d/%b/%Y:%H'):%A %F from %H:00}")


main()
