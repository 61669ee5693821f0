import struct
import sys
import zlib
from pathlib import Path

SIGNATURE = bytes.fromhex("89504e470d0a1a0a")


def fail(problem):
    print(f"{sys.argv[1]}: {problem}", file=sys.stderr)
    sys.exit(65)


def chunks_of(png):
    if not png.startswith(SIGNATURE):
        fail("not a PNG image")
    at, name = 8, None
    while name != "IEND":
        if at + 12 > len(png):
            fail("the file ends before its IEND chunk")
        [size] = struct.unpack_from(">I", png, at)
        end = at + 8 + size
        if end + 4 > len(png):
            fail(f"the chunk at byte {at} is cut short")
        name = png[at + 4:at + 8].decode("latin1")
        intact = zlib.crc32(png[at + 4:end]) == int.from_bytes(png[end:end + 4], "big")
        yield at, name, png[at + 8:end], intact
        at = end + 4


def describe(name, data):
    match name:
        case "IHDR":
            return "ok, {} x {} pixels, {} bits a sample".format(*struct.unpack_from(">2IB", data))
        case "tEXt":
            return "ok, " + data.decode("latin1").replace("\0", ": ")
    return "ok"


def main():
    damaged = 0
    print(f"{'Offset':>12}  Name{'Bytes':>12}  CRC")
    for at, name, data, intact in chunks_of(Path(sys.argv[1]).read_bytes()):
        damaged += not intact
        print(f"{at:>12,}  {name}{len(data):>12,}  {describe(name, data) if intact else 'WRONG'}")
    if damaged:
        fail(f"chunks with a wrong CRC: {damaged}")


main()
