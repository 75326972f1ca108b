"""`myoclock serve`."""

from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli import server_options as flags

if TYPE_CHECKING:
    from myoclock.server.system import System

app = typer.Typer()

Mqtt = Annotated[
    str | None, typer.Option(metavar="URL", help="An MQTT broker, in place of the embedded one.")
]
MqttPort = Annotated[
    int | None, typer.Option(metavar="N", help="The embedded broker's port.", show_default="1883")
]
Kafka = Annotated[str | None, typer.Option(metavar="URL", help="kafka://HOST:PORT, for a cluster.")]
Role = Annotated[
    str | None,
    typer.Option(metavar="R", help="With --kafka: gateway, worker or api.", show_default="all"),
]


@app.command()
def serve(
    data: flags.Data = flags.DEFAULT_DATA,
    host: flags.Host = None,
    port: flags.Port = None,
    public_url: flags.PublicUrl = None,
    tls_cert: flags.TlsCert = None,
    tls_key: flags.TlsKey = None,
    models: flags.Models = None,
    mqtt: Mqtt = None,
    mqtt_port: MqttPort = None,
    kafka: Kafka = None,
    role: Role = None,
) -> None:
    """Run the server: gateway, agents, API and phone app."""
    from myoclock.settings import load_settings

    settings = load_settings(
        data=data,
        host=host,
        port=port,
        public_url=public_url,
        tls_cert=tls_cert,
        tls_key=tls_key,
        models=models,
        mqtt=mqtt,
        mqtt_port=mqtt_port,
        kafka=kafka,
        role=role,
    )

    from myoclock.server.running import run_system

    run_system(settings, _announce_and_serve)


async def _announce_and_serve(system: "System") -> None:
    probes = f", probes at {system.mqtt_url}" if system.mqtt_url else ""
    print(f"Myoclock is ready at {system.url}{probes}", flush=True)
    await system.broken()
