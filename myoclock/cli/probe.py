"""`myoclock probe`: act as a probe, with a file, a twin or an LSL amplifier as the source."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from myoclock.cli import file_options as flags
from scoring.errors import InputError

app = typer.Typer()


def _source(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Other sources")


def _server(name: str, metavar: str, variable: str, text: str) -> Any:
    return typer.Option(
        name, metavar=metavar, envvar=variable, help=text, rich_help_panel="Connection"
    )


File = Annotated[Path | None, typer.Argument(metavar="FILE", help="A recording to send.")]
TwinAge = Annotated[float | None, _source("--twin-age", "YEARS", "Simulate a person of this age.")]
Seed = Annotated[int, _source("--seed", "N", "Fixes the simulated person.")]
Lsl = Annotated[str | None, _source("--lsl", "NAME", "A Lab Streaming Layer stream.")]
Seconds = Annotated[float | None, _source("--seconds", "S", "How long to record a twin or LSL.")]
Protocol = Annotated[
    str | None, typer.Option(metavar="P", help="sit-to-stand, sustained, cyclic or walking.")
]
Wait = Annotated[bool, typer.Option("--wait", help="Record each time that the app asks.")]
Fast = Annotated[bool, typer.Option("--fast", help="As fast as it is taken, not in real time.")]
Battery = Annotated[
    int | None, typer.Option(metavar="PCT", min=0, max=100, help="The battery level to report.")
]
Mqtt = Annotated[str, _server("--mqtt", "URL", "MYOCLOCK_PROBE_MQTT", "mqtt:// or mqtts://.")]
Id = Annotated[str, _server("--id", "ID", "MYOCLOCK_PROBE_ID", "From `myoclock admin`.")]
Secret = Annotated[
    str, _server("--secret", "SECRET", "MYOCLOCK_PROBE_SECRET", "Safer in the environment.")
]
CaFile = Annotated[
    Path | None, _server("--ca-file", "PEM", "MYOCLOCK_PROBE_CA_FILE", "Authority to trust.")
]
Buffer = Annotated[
    Path | None,
    _server("--buffer", "FILE", "MYOCLOCK_PROBE_BUFFER", "Keeps frames until acknowledged."),
]


@app.command()
def probe(
    file: File = None,
    protocol: Protocol = None,
    wait: Wait = False,
    fast: Fast = False,
    battery: Battery = None,
    twin_age: TwinAge = None,
    seed: Seed = 0,
    lsl: Lsl = None,
    seconds: Seconds = None,
    mqtt: Mqtt = "mqtt://127.0.0.1:1883",
    probe_id: Id = "",
    secret: Secret = "",
    ca_file: CaFile = None,
    buffer: Buffer = None,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    grid: flags.Grid = None,
    channels: flags.Channels = None,
    sheet: flags.Sheet = None,
    muscle: flags.Muscle = None,
) -> None:
    """Stream a file, a twin or an amplifier to a server. With none, send what is still buffered."""
    from gateway.endpoint import Endpoint
    from gateway.files import ReadOptions
    from myoclock.cli.probe_session import Session
    from myoclock.probe_sources import file_opener, lsl_opener, twin_opener
    from scoring.protocols import parse_protocol

    endpoint = Endpoint.parse(mqtt, probe_id, secret, ca_file)
    if not (endpoint.username and endpoint.password):
        raise InputError(
            "A probe needs its id and secret, which `myoclock admin` gives when it enrols one. "
            "Set MYOCLOCK_PROBE_ID and MYOCLOCK_PROBE_SECRET, or give --id and --secret."
        )
    _check_source(file, twin_age, lsl, seconds)
    if not (protocol or wait) and (file or lsl):
        raise InputError("Give --protocol, or --wait to let the app name it.")
    exercise = parse_protocol(protocol or "sit-to-stand")
    session = Session(endpoint, buffer, battery, realtime=not fast)
    if twin_age is not None:
        opener = twin_opener(twin_age, seed, muscle, grid=grid, rate_hz=rate, duration_s=seconds)
    elif file or lsl:
        options = ReadOptions(rate, unit, grid, channels, sheet, muscle)
        opener = file_opener(file, options) if file else lsl_opener(lsl or "", options, seconds)
    elif wait or protocol:
        raise InputError("Give a FILE, --twin-age or --lsl as the source of the samples.")
    else:
        session.send_buffered()
        return
    if wait:
        session.obey(opener)
    else:
        session.send(opener(exercise, "", "test"), exercise)


def _check_source(
    file: Path | None, twin_age: float | None, lsl: str | None, seconds: float | None
) -> None:
    if sum(given is not None for given in (file, twin_age, lsl)) > 1:
        raise InputError("Give only one of FILE, --twin-age and --lsl.")
    if seconds is not None and file:
        raise InputError("--seconds goes with --twin-age or --lsl. A FILE is sent whole.")
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"--seconds is {seconds:g}, but must be above 0 and finite.")
