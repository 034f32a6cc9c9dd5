"""The element <unitsel-reader> as one script, which needs no other file."""

import json
import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).with_name("reader")
# Each uses only those before it.
_MODULES = (
    *("../request", "offsets", "player", "sheet", "client", "stretch", "recording", "memory"),
    *("aids", "mouth", "content", "ear", "reading", "progress", "coach", "element"),
)


@cache
def reader_script() -> str:
    """The sources are modules. Without their imports they run as a script of either kind."""
    files = {name: (FOLDER / f"reader.{name}").read_text("utf-8") for name in ("html", "css")}
    parts = [f"const FILES = {json.dumps(files)};".replace("<", "\\u003c")]
    for name in _MODULES:
        source = (FOLDER / f"{name}.js").read_text("utf-8")
        parts.append(re.sub(r"^import .*\n|^export ", "", source, flags=re.MULTILINE))
    return '(() => {\n"use strict";\n' + "\n".join(parts) + "})();\n"
