"""`myoclock demo`."""

import socket
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli import file_options as reading
from myoclock.cli import server_options as flags
from scoring.errors import InputError

if TYPE_CHECKING:
    from gateway.files import ReadOptions
    from myoclock.demo.cast import Guest
    from myoclock.server.system import System

app = typer.Typer()

USUAL_PORT = 8080
TWIN_AGE_YEARS, TWIN_SEED = 70.0, 1

Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep the data here.", show_default="not kept")
]
Replay = Annotated[Path | None, typer.Option(metavar="FILE", help="Send this instead of a twin.")]
Protocol = Annotated[
    str | None, typer.Option(metavar="P", help="sit-to-stand, sustained, cyclic or walking.")
]
Once = Annotated[
    bool, typer.Option("--once", help="Send one recording, print its result as JSON, and exit.")
]


@app.command()
def demo(
    data: Data = None,
    replay: Replay = None,
    protocol: Protocol = None,
    once: Once = False,
    host: flags.Host = None,
    port: flags.Port = None,
    public_url: flags.PublicUrl = None,
    tls_cert: flags.TlsCert = None,
    tls_key: flags.TlsKey = None,
    rate: reading.Rate = None,
    unit: reading.Unit = None,
    grid: reading.Grid = None,
    channels: reading.Channels = None,
    sheet: reading.Sheet = None,
    muscle: reading.Muscle = None,
) -> None:
    """Start everything on a simulated clinic, and print a link for each role."""
    from gateway.files import ReadOptions

    if once and (host or tls_cert):
        raise InputError("--once talks only to itself, so it takes no --host or --tls-cert.")
    guest = _guest(replay, protocol, once, ReadOptions(rate, unit, grid, channels, sheet, muscle))

    from myoclock.demo.clinic import open_clinic
    from myoclock.server.running import run_system
    from myoclock.settings import standalone_settings

    with ExitStack() as exits:
        settings = standalone_settings(
            data=data or Path(exits.enter_context(TemporaryDirectory(prefix="myoclock-demo-"))),
            host=host,
            port=(0 if once else _usual_or_free_port()) if port is None else port,
            public_url=public_url,
            tls_cert=tls_cert,
            tls_key=tls_key,
            mqtt_port=0,
            log_level="warning",
        )
        if once and guest:
            run_system(settings, partial(_print_result, guest=guest))
        else:
            run_system(settings, partial(open_clinic, guest=guest))


def _guest(
    replay: Path | None, protocol: str | None, once: bool, options: "ReadOptions"
) -> "Guest | None":
    from gateway.files import ReadOptions, read_recording
    from myoclock.demo.cast import Guest
    from scoring.protocols import PROTOCOLS, parse_protocol

    if replay and not protocol:
        raise InputError(f"--replay needs --protocol: one of {', '.join(PROTOCOLS)}.")
    if not replay and options != ReadOptions():
        raise InputError("--rate, --unit, --grid, --channels, --sheet and --muscle need --replay.")
    exercise = parse_protocol(protocol or "sit-to-stand")
    if replay:
        return Guest("Replayed recording", read_recording(replay, options), exercise)
    if not (once or protocol):
        return None

    import twin

    recording = twin.simulate(TWIN_AGE_YEARS, exercise, TWIN_SEED).recording
    return Guest("Simulated guest", recording, exercise, TWIN_AGE_YEARS)


def _usual_or_free_port() -> int:
    try:
        with socket.create_server(("127.0.0.1", USUAL_PORT)):
            return USUAL_PORT
    except OSError:
        return 0


async def _print_result(system: "System", guest: "Guest") -> None:
    from myoclock.demo.once import score_once

    print((await score_once(system, guest)).model_dump_json(indent=2, ensure_ascii=True))
