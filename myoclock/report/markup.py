"""Small pieces of HTML. Arguments named `html` are markup; every other is escaped."""

import re
from collections.abc import Iterable, Sequence
from html import escape

_SPARKLINE = re.compile(r"^[ ▁-█]+")  # the terminal's stand-in for a chart


def section(heading: str, *html: str) -> str:
    """A card, or nothing if it has no content."""
    return f"<section><h2>{escape(heading)}</h2>{''.join(html)}</section>" if any(html) else ""


def note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def facts(rows: Iterable[tuple[str, str]]) -> str:
    """Labelled lines. One without a label goes on from the line before."""
    lines = "".join(
        (f"<dt>{escape(label)}</dt>" if label else "")
        + f"<dd>{escape(_SPARKLINE.sub('', text))}</dd>"
        for label, text in rows
    )
    return f"<dl>{lines}</dl>" if lines else ""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in header)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows
    )
    return (
        '<div class="scroll" tabindex="0"><table class="list">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
