"""Prints a sign-in link and a QR code for each role."""

import io
from urllib.parse import urlsplit

import segno
from rich.columns import Columns
from rich.console import Console
from rich.text import Text

_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")


def print_links(console: Console, links: dict[str, str]) -> None:
    """`links` maps a role to its link. The links come last, so that they stay in view."""
    console.print(Columns([_code(role, link) for role, link in links.items()]))
    for role, link in links.items():
        console.print(Text.assemble((f"{role:<10} ", "bold"), link), soft_wrap=True)


def print_directions(console: Console, public_url: str) -> None:
    console.print("\nEveryone here is simulated. Open the patient's link to see a test live.")
    console.print("A browser holds one role at a time. Use a private window for a second.")
    if urlsplit(public_url).hostname in _THIS_COMPUTER:
        console.print("These codes work on this computer only. For a phone, see docs/app.md.")


def _code(role: str, link: str) -> Text:
    drawing = io.StringIO()
    segno.make(link, error="l").terminal(drawing, compact=True, border=2)
    return Text.assemble(
        (f"{role}\n", "bold"), (drawing.getvalue(), "white on black"), no_wrap=True
    )
