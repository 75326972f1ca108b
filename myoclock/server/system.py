"""Starts the parts that a server's roles need, and stops them in the reverse order."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack
from functools import partial
from typing import Any, Self

from gateway.broker import BrokerSettings, EmbeddedBroker
from gateway.endpoint import Endpoint
from gateway.ledger import Ledger, ProbeRecord, probe_record
from gateway.mosquitto import password_line
from gateway.service import Gateway
from gateway.sqlite_ledger import SqliteLedger
from gateway.tasks import running
from mobile_api.config import Adapters, ApiConfig
from mobile_api.notifications.addresses import AddressPolicy
from mobile_api.notifications.delivery import Courier, DeliverySettings
from mobile_api.server import running_api
from myoclock.server.health import health_server
from myoclock.server.intake import take_upload
from myoclock.server.kafka_ledger import KafkaLedger
from myoclock.settings import Settings, load_models
from scoring.errors import InputError
from storage.enrolment import GATEWAY_USERNAME
from storage.lock import exclusive
from storage.store import Store
from streams.agents import AgentConfig
from streams.alert_feed import feed_alerts, review_regularly
from streams.closing import close_quiet_recordings
from streams.final_score import Subject
from streams.host import AgentHost
from streams.kafka.cluster import RETENTION_S, Cluster
from streams.kafka.inbound import copy_into_log
from streams.kafka.outbound import Relay
from streams.kafka.publisher import Publisher
from streams.kafka.table import table_of
from streams.kafka.worker_feed import WorkerFeed
from streams.log_feed import LogFeed

logger = logging.getLogger(__name__)


class System:
    """A running server, as an async context manager.

    Attributes:
        url: where HTTP is served; by a gateway or a worker, the health routes only.
        mqtt_url: where probes connect, if this process is a gateway.
        local_broker: the gateway's own way to the broker, which the demo's probes take too.
        store: the log, if this process is the API node.
    """

    url: str
    mqtt_url: str | None = None
    local_broker: Endpoint
    store: Store

    def __init__(self, settings: Settings, push_addresses: AddressPolicy | None = None) -> None:
        self.settings = settings
        self._push_addresses = push_addresses or AddressPolicy(allowed=tuple(settings.push_allow))
        self._agents = AgentConfig(
            load_models(settings.models), settings.close_after_s, settings.scoring_processes
        )
        self._readiness: dict[str, Callable[[], bool]] = {}
        self._broken = asyncio.Event()

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as self._exits:
            self._host = await self._exits.enter_async_context(AgentHost())
            if self.settings.plays("api"):
                await self._open_log()
            await (self._join_cluster() if self.settings.kafka else self._embed())
            await (self._serve_api() if self.settings.plays("api") else self._serve_health())
            self._exits = self._exits.pop_all()
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._exits.aclose()

    @property
    def public_url(self) -> str:
        return self.settings.public_url or self.url

    async def broken(self) -> None:
        """Wait until a part has failed for good. Leaving the context then raises its error."""
        await self._broken.wait()

    async def keep_running(self, *jobs: Coroutine[Any, Any, None]) -> None:
        """Run `jobs` for as long as the system does. An error in one breaks the system."""

        async def watched(job: Coroutine[Any, Any, None]) -> None:
            try:
                await job
            except Exception as error:
                self._broken.set()
                if isinstance(error, InputError):
                    raise
                # Its text may quote health data, and would end up on stderr.
                logger.critical("A part failed, so the server stops.", exc_info=True)
                raise RuntimeError(f"A part failed with {type(error).__name__}.") from None

        for job in jobs:
            self._exits.callback(job.close)  # in case it is cancelled before its first step
        await self._exits.enter_async_context(running(*map(watched, jobs)))

    async def _open_log(self) -> None:
        self._exits.enter_context(exclusive(self.settings.data))
        self.store = store = await self._exits.enter_async_context(Store(self.settings.data))
        self._readiness["log"] = lambda: store.ready
        await self.keep_running(
            feed_alerts(store, self._host),
            review_regularly(store),
            store.keep_scrubbed(),
            close_quiet_recordings(store, self.settings.close_after_s),
        )

    async def _embed(self) -> None:
        await self.keep_running(LogFeed(self.store, self._agents).run(self._host))
        await self._serve_probes(await self._exits.enter_async_context(SqliteLedger(self.store)))

    async def _join_cluster(self) -> None:
        enter, cluster = self._exits.enter_async_context, _cluster(self.settings)
        publisher = await enter(Publisher(cluster))
        self._readiness["kafka"] = lambda: publisher.reachable
        if self.settings.plays("api"):
            relay = Relay(self.store, publisher, probe_record)
            await self.keep_running(copy_into_log(cluster, self.store), relay.run())
        if self.settings.plays("worker"):
            subjects = await enter(table_of(cluster, "patients", Subject.model_validate_json))
            feed = WorkerFeed(publisher, subjects, self._agents)
            await self.keep_running(subjects.follow(), feed.run(self._host))
        if self.settings.plays("gateway"):
            probes = await enter(table_of(cluster, "probes", ProbeRecord.model_validate_json))
            owners = await enter(table_of(cluster, "owners", bytes.decode, RETENTION_S))
            await self.keep_running(probes.follow(), owners.follow())
            await self._serve_probes(KafkaLedger(publisher, probes, owners))

    async def _serve_probes(self, ledger: Ledger) -> None:
        settings, enter = self.settings, self._exits.enter_async_context
        if settings.mqtt:
            endpoint = Endpoint.parse(
                settings.mqtt, GATEWAY_USERNAME, settings.mqtt_password, settings.mqtt_ca
            )
            self.mqtt_url = endpoint.url
        else:
            listening = BrokerSettings(
                settings.host, settings.mqtt_port, settings.tls_cert, settings.tls_key
            )
            broker = await enter(EmbeddedBroker(ledger, listening))
            endpoint, self.mqtt_url = broker.gateway_endpoint, broker.url
        self.local_broker = endpoint
        gateway = await enter(Gateway(ledger, endpoint))
        self._readiness["broker"] = lambda: gateway.connected

    async def _serve_api(self) -> None:
        settings = self.settings
        adapters = Adapters(partial(take_upload, self.store), password_line, self._readiness)
        server = running_api(self.store, self._api_config(), adapters)
        self.url = await self._exits.enter_async_context(server)
        delivery = DeliverySettings(
            self.public_url, settings.smtp_url, settings.mail_from, self._push_addresses
        )
        await self.keep_running(Courier(self.store, delivery).run())

    async def _serve_health(self) -> None:
        server = health_server(self._api_config(), self._readiness)
        self.url = await self._exits.enter_async_context(server)

    def _api_config(self) -> ApiConfig:
        settings = self.settings
        return ApiConfig(
            host=settings.host,
            port=settings.port,
            public_url=settings.public_url,
            tls_cert=settings.tls_cert,
            tls_key=settings.tls_key,
            behind_proxy=settings.behind_proxy,
            operator_token=settings.operator_token,
            push_policy=self._push_addresses,
        )


def _cluster(settings: Settings) -> Cluster:
    return Cluster(
        url=settings.kafka or "",
        prefix=settings.kafka_prefix,
        partitions=settings.kafka_partitions,
        replication=settings.kafka_replication,
        client=settings.kafka_client,
        producer=settings.kafka_producer,
        consumer=settings.kafka_consumer,
    )
