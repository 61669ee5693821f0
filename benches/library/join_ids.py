import csv
import json
import sys


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        names = {account["id"]: account["name"] for account in json.load(file)}
    totals = {}
    with open(sys.argv[2], newline="", encoding="utf-8") as file:
        for payment in csv.DictReader(file):
            account = int(payment["account"])
            if account not in totals:
                totals[account] = {"id": account, "name": names.get(account), "payments": 0, "cents": 0}
            totals[account]["payments"] += 1
            totals[account]["cents"] += int(payment["cents"])
    for total in sorted(totals.values(), key=lambda total: (-total["cents"], total["id"])):
        print(json.dumps(total, separators=(",", ":"), ensure_ascii=False))


main()
