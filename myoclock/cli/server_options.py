"""Flags that the commands which run or tend a server share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_DATA = Path("myoclock-data")

Data = Annotated[
    Path, typer.Option(envvar="MYOCLOCK_DATA", metavar="DIR", help="The server's data folder.")
]
Host = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="The address to listen on.", show_default="127.0.0.1"),
]
Port = Annotated[
    int | None,
    typer.Option(metavar="N", help="The HTTP port; 0 takes a free one.", show_default="8080"),
]
PublicUrl = Annotated[
    str | None, typer.Option(metavar="URL", help="The address that people use, for links.")
]
TlsCert = Annotated[
    Path | None,
    typer.Option(metavar="PEM", help="A certificate: HTTP and the embedded broker use TLS."),
]
TlsKey = Annotated[Path | None, typer.Option(metavar="PEM", help="The certificate's private key.")]
Models = Annotated[
    list[Path] | None,
    typer.Option(
        "--model", metavar="FILE", help="A muscle-age model from `myoclock train`. Repeatable."
    ),
]
