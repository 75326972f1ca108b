"""The studies' sections as one self-contained HTML page, and as JSON."""

import base64
import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from html import escape
from importlib.metadata import version

from twin.studies.findings import Plot, Row, Section, Table

Findings = Mapping[str, Sequence[Section]]  # by the name of the study

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2326; background: #fff;
       max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #c8d0d3 }
p { max-width: 48rem }
.scroll { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600 }
th, td { text-align: left; padding: .25rem .7rem; border-bottom: 1px solid #e3e8ea }
th { background: #f1f4f5 }
figure { margin: 1.5rem 0 } img { max-width: 100% } figcaption { color: #4a565b }
.met, .reproduced { color: #14642f } .reported { color: #4a565b }
.missed, .not-reproduced { color: #a3200f; font-weight: 700 }
"""


def tally(findings: Findings) -> str:
    """Such as "31 met, 2 not reproduced"."""
    sections = (section for study in findings.values() for section in study)
    counts = Counter(row.verdict for section in sections for row in section.rows)
    return ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))


def as_json(findings: Findings, form: str) -> str:
    studies = {name: [_plain(section) for section in study] for name, study in findings.items()}
    document = {"version": version("myoclock"), "form": form, "studies": studies}
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(section: Section) -> dict[str, object]:
    rows = [asdict(row) | {"value": _finite(row.value)} for row in section.rows]
    tables = [asdict(table) for table in section.tables]
    return {"title": section.title, "text": section.text, "rows": rows, "tables": tables}


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def as_html(findings: Findings, form: str) -> str:
    sections = [section for study in findings.values() for section in study]
    contents = "".join(
        f'<li><a href="#section-{number}">{escape(section.title)}</a></li>'
        for number, section in enumerate(sections)
    )
    body = "\n".join(_section(number, section) for number, section in enumerate(sections))
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Myoclock validation</title><style>{_STYLE}</style></head>
<body><main><h1>Myoclock validation</h1>
<p>Version {version("myoclock")}, {escape(form)} form: {tally(findings)}.
These figures come from simulated muscles, and are no clinical validation.</p>
<nav><ol>{contents}</ol></nav>
{body}
</main></body></html>
"""


def _section(number: int, section: Section) -> str:
    return "\n".join(
        [
            f'<h2 id="section-{number}">{escape(section.title)}</h2><p>{escape(section.text)}</p>',
            _rows(section.rows) if section.rows else "",
            *map(_table, section.tables),
            *map(_plot, section.plots),
        ]
    )


def _rows(rows: Sequence[Row]) -> str:
    lines = (
        _cells("td", (row.name, row.measured, row.published))
        + f'<td class="{row.verdict.replace(" ", "-")}">{row.verdict}</td>'
        for row in rows
    )
    return _framed("", ("Figure", "Measured", "Published, or target", "Verdict"), lines)


def _table(table: Table) -> str:
    caption = f"<caption>{escape(table.caption)}</caption>"
    return _framed(caption, table.header, (_cells("td", row) for row in table.rows))


def _framed(caption: str, header: Sequence[str], lines: Iterable[str]) -> str:
    rows = "\n".join(f"<tr>{line}</tr>" for line in (_cells("th", header), *lines))
    return f'<div class="scroll" tabindex="0"><table>{caption}{rows}</table></div>'


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _plot(plot: Plot) -> str:
    source = "data:image/png;base64," + base64.b64encode(plot.png).decode()
    caption = escape(plot.caption)
    return (
        f'<figure><img src="{source}" alt="{caption}"><figcaption>{caption}</figcaption></figure>'
    )
