"""Matplotlib figures in the page's style, as images inside the page."""

import base64
import io
from html import escape

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

BRAND, WASH, ACCENT, SOFT_INK, LINE = "#0b5f57", "#cfe8e2", "#c2502f", "#4a5957", "#ded9cc"
WIDTH_IN = 10.0
_LAST_LATIN_LETTER = 0x24F


def new_figure(height_in: float) -> Figure:
    return Figure(figsize=(WIDTH_IN, height_in), layout="constrained")


def dress(axes: Axes, title: str = "", x_label: str = "") -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(LINE)
    axes.tick_params(color=LINE, labelcolor=SOFT_INK, labelsize=9)
    axes.set_title(title, loc="left", size=10, color=SOFT_INK, parse_math=False)
    axes.set_xlabel(x_label, size=9, color=SOFT_INK)


def channel_title(name: str, channel: int) -> str:
    """The channel's number, and its name if the bundled font can draw it."""
    number = str(channel + 1)
    drawable = name.isprintable() and all(ord(letter) <= _LAST_LATIN_LETTER for letter in name)
    return f"Channel {number}" + (f": {name[:32]}" if drawable and name != number else "")


def embedded(figure: Figure, caption: str) -> str:
    """The figure with its caption. The same figure always gives the same text."""
    buffer = io.BytesIO()
    with rc_context({"svg.hashsalt": "myoclock"}):
        figure.savefig(buffer, format="svg", dpi=130, metadata={"Date": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
    alt = escape("Chart: " + caption.split(". ")[0])
    return (
        f'<figure><div class="scroll" tabindex="0"><img src="{source}" alt="{alt}"></div>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )
