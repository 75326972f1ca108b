"""A server's settings. Each can also be given in the environment, as MYOCLOCK_<NAME>."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict, SettingsError

from scoring.errors import InputError
from scoring.mfa import MfaModel, load_model, shipped_models

Role = Literal["gateway", "worker", "api"]
Port = Annotated[int, Field(ge=0, le=65535)]


class Settings(BaseSettings):
    """See docs/operations.md for what each means."""

    model_config = SettingsConfigDict(env_prefix="MYOCLOCK_", frozen=True)

    data: Path = Path("myoclock-data")
    host: str = "127.0.0.1"
    port: Port = 8080
    public_url: str | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    behind_proxy: bool = False
    operator_token: str | None = Field(None, repr=False)

    mqtt: str | None = Field(None, repr=False)
    mqtt_password: str = Field("", repr=False)
    mqtt_ca: Path | None = None
    mqtt_port: Port = 1883

    models: list[Path] = []
    scoring_processes: Annotated[int, Field(ge=0, le=256)] = 2
    close_after_s: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 900.0

    smtp_url: str | None = Field(None, repr=False)
    mail_from: str = "myoclock@localhost"
    push_allow: list[str] = []

    kafka: str | None = None
    role: Role | None = None
    kafka_prefix: Annotated[str, Field(pattern=r"^[A-Za-z0-9._-]{1,200}$")] = "myoclock"
    kafka_partitions: Annotated[int, Field(ge=1)] = 12
    kafka_replication: Annotated[int, Field(ge=1)] | None = None
    kafka_client: dict[str, Any] = Field({}, repr=False)
    kafka_producer: dict[str, Any] = {}
    kafka_consumer: dict[str, Any] = {}

    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.role and not self.kafka:
            raise ValueError("--role needs --kafka: without Kafka, one process plays every role")
        if self.public_url and not re.fullmatch(r"https?://[^/?#@\s]+/?", self.public_url):
            raise ValueError("--public-url must read https://HOST[:PORT], with no path")
        if self.tls_key and not self.tls_cert:
            raise ValueError("--tls-key needs --tls-cert")
        return self

    def plays(self, role: Role) -> bool:
        return self.role in (None, role)


def load_models(paths: list[Path]) -> list[MfaModel]:
    """The first model that fits a recording is used, so a clinic's own come before the shipped."""
    return [*map(load_model, paths), *shipped_models()]


def load_settings(**flags: Any) -> Settings:
    """Settings from the flags that were given, and the rest from the environment."""
    return _checked(Settings, flags)


def standalone_settings(**flags: Any) -> Settings:
    """Settings that ignore the environment, so that a demo reaches no real broker or mailbox."""
    return _checked(_Standalone, {"scoring_processes": 0} | flags)


class _Standalone(Settings):
    @classmethod
    def settings_customise_sources(
        cls, settings_cls: type[BaseSettings], *sources: Any, **named: Any
    ) -> tuple[Any, ...]:
        return (named["init_settings"],)


def _checked(kind: type[Settings], flags: dict[str, Any]) -> Settings:
    try:
        return kind(**{name: value for name, value in flags.items() if value not in (None, [])})
    except ValidationError as error:
        problem = error.errors()[0]
        where = f"The setting {problem['loc'][0]} is wrong: " if problem["loc"] else ""
        raise InputError(f"{where}{problem['msg'].removeprefix('Value error, ')}.") from error
    except SettingsError as error:
        raise InputError(f"A list or table in the environment must be JSON: {error}.") from error
