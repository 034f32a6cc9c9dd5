"""Short names for all that decides a sound, by which finished work is known."""

import hashlib
from functools import cache


def digest(*values: object) -> str:
    """The values must be plain data, whose `repr` is the same in every process."""
    return hashlib.blake2b(ascii(values).encode(), digest_size=12).hexdigest()


@cache
def release() -> str:
    from importlib.metadata import version

    return version("unitsel")
