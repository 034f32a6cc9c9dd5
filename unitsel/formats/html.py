"""Self-contained HTML reports. Every string is escaped unless it is `Markup`."""

import base64
import io
from collections.abc import Iterable, Sequence

import numpy as np
import soundfile
from markupsafe import Markup, escape

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem; color: #1c2430; }
h1, h2, p, li { overflow-wrap: anywhere; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccd; }
table { border-collapse: collapse; margin: .8rem 0; }
th, td { text-align: left; padding: .25rem .7rem; border-bottom: 1px solid #e3e6ec;
  vertical-align: top; }
audio { max-width: 100%; }
svg, img { max-width: 100%; height: auto; }
"""


def element(tag: str, *content: object, **attributes: object) -> Markup:
    """An underscore in an attribute's name stands for a hyphen."""
    pairs = "".join(f' {k.replace("_", "-")}="{escape(v)}"' for k, v in attributes.items())
    closing = "" if tag in ("img", "meta") else f"{''.join(map(escape, content))}</{tag}>"
    return Markup(f"<{tag}{pairs}>{closing}")


def table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Markup:
    head = [element("tr", *(element("th", title) for title in header))] if header else []
    return element(
        "table", *head, *(element("tr", *(element("td", c) for c in row)) for row in rows)
    )


def flac_url(samples: np.ndarray, sample_rate: int) -> str:
    soundfile.write(sound := io.BytesIO(), samples, sample_rate, format="FLAC")
    return f"data:audio/flac;base64,{base64.b64encode(sound.getvalue()).decode()}"


def audio_player(samples: np.ndarray, sample_rate: int, label: str) -> Markup:
    address = flac_url(samples, sample_rate)
    return element("audio", controls="", preload="none", src=address, aria_label=label)


def page(title: str, *content: object) -> str:
    viewport = element("meta", name="viewport", content="width=device-width, initial-scale=1")
    head = element(
        "head",
        element("meta", charset="utf-8"),
        viewport,
        element("title", title),
        element("style", Markup(_STYLE)),
    )
    body = element("body", element("h1", title), *content)
    return f"<!doctype html>\n{element('html', head, body, lang='en')}\n"
