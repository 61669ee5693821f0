import argparse
import json
import os
import subprocess
import sys
from pathlib import Path


def outcome(command, options):
    timeout = command.get("timeout", options.timeout)
    try:
        result = subprocess.run(command["run"], input=command.get("input", ""), env=os.environ | command.get("env", {}),
                                timeout=timeout, cwd=options.path.parent, capture_output=True, text=True)
    except subprocess.TimeoutExpired:
        return "no result", f"'{command['run'][0]}' timed out after {timeout:g} s, and was killed."
    except OSError as error:
        return "no result", str(error)
    return ("ok", result.stdout) if result.returncode == 0 else (f"status {result.returncode}", result.stderr)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--check", action="store_true")
    parser.add_argument("path", type=Path)
    options = parser.parse_args()
    commands, succeeded = json.loads(options.path.read_text(encoding="utf-8")), 0
    for command in commands:
        verdict, output = outcome(command, options)
        succeeded += verdict == "ok"
        print(f"{command['name']}: {verdict}")
        for line in output.splitlines():
            print("  " + line)
    print(f"{succeeded} of {len(commands)} succeeded")
    if options.check and succeeded < len(commands):
        sys.exit(1)


main()
