"""libsndfile gives an Ogg stream a random serial number, so equal sounds would differ in bytes."""

import zlib
from typing import IO

_HEADER, _SERIAL, _CHECKSUM = 27, slice(14, 18), slice(22, 26)  # RFC 3533, section 6
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def fix_serial_number(stream: IO[bytes]) -> None:
    stream.seek(0)
    while len(header := stream.read(_HEADER)) == _HEADER:
        sizes = stream.read(header[-1])
        page = bytearray(header + sizes + stream.read(sum(sizes)))
        page[_SERIAL] = page[_CHECKSUM] = bytes(4)
        # Ogg's checksum is zlib's with the bits in the other order, and with no inversion.
        checksum = zlib.crc32(page.translate(_MIRRORED), 0xFFFFFFFF) ^ 0xFFFFFFFF
        page[_CHECKSUM] = checksum.to_bytes(4, "big").translate(_MIRRORED)
        stream.seek(-len(page), 1)
        stream.write(page)
