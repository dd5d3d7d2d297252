"""The service's settings: flags first, then SHIFTLOOM_* variables, then a TOML file."""

import difflib
import ipaddress
import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, FilePath, SecretStr, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from shiftloom_schemas.base import describe

PREFIX = "SHIFTLOOM_"
Role = Literal["all", "ingest", "solver"]
Seconds = Annotated[float, Field(ge=0, le=86_400, allow_inf_nan=False)]
Days = Annotated[int, Field(ge=1, le=36_500)]


class SettingsError(ValueError):
    """A setting is wrong or missing."""


class Settings(BaseSettings):
    """Everything that an operator can set. Each field is the variable SHIFTLOOM_<NAME> and the TOML key <name>."""

    model_config = SettingsConfigDict(
        env_prefix=PREFIX,
        env_ignore_empty=True,
        frozen=True,
        extra="forbid",
        use_attribute_docstrings=True,
        hide_input_in_errors=True,
    )

    role: Role = "all"
    """`ingest` consumes events and runs the weekly clock; `solver` trains and solves; `all` does both."""
    host: str = "127.0.0.1"
    """The address that HTTP binds to. Any but loopback needs `token`."""
    port: int = Field(8000, ge=0, le=65535)
    """The HTTP port."""
    token: SecretStr | None = None
    """The administrator's, of at least 16 characters. With it, only health, metrics and staff links need none."""
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    """Host names under which a proxy serves the pages, separated by commas."""
    public_url: str | None = None
    """The address at which staff reach the service, for their links. Defaults to the one that the request used."""
    mapping_file: FilePath | None = None
    """The adapters' mapping of ids, for vendors' documents and for exports."""

    database_url: SecretStr = SecretStr("sqlite:///shiftloom.db")
    """`sqlite:///PATH`, or `postgresql://USER:PASSWORD@HOST/NAME` for several replicas."""
    migrate_on_start: bool = True
    """If false, the service is not ready until `shiftloom migrate` has run."""

    kafka_bootstrap_servers: str | None = None
    """`HOST:PORT`, separated by commas. With none, the service runs embedded."""
    topic_prefix: str = Field("shiftloom.", pattern=r"^[A-Za-z0-9._-]{0,200}$")
    """Goes before the name of every topic and consumer group."""
    kafka_security_protocol: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = "PLAINTEXT"
    """`PLAINTEXT`, `SSL`, `SASL_PLAINTEXT` or `SASL_SSL`."""
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER"] = "PLAIN"
    """`PLAIN`, `SCRAM-SHA-256`, `SCRAM-SHA-512` or `OAUTHBEARER`."""
    kafka_sasl_username: str | None = None
    """The SASL user, or the OAuth client's id."""
    kafka_sasl_password: SecretStr | None = None
    """The SASL password, or the OAuth client's secret."""
    kafka_oauth_token_url: str | None = None
    """Where to get a token with the client's id and secret. It must be HTTPS, unless it is on this machine."""
    kafka_oauth_scope: str | None = None
    """The scope to ask for."""
    kafka_oauth_cafile: FilePath | None = None
    """The authority that signed the OAuth server's certificate, as PEM. Defaults to the public ones."""
    kafka_oauth_token_file: FilePath | None = None
    """A file that something else keeps a token in, in place of the URL. It is read for each connection."""
    kafka_oauth_extensions: str | None = Field(None, pattern=r"^[A-Za-z]+=[!-+\--~]+(, *[A-Za-z]+=[!-+\--~]+)*$")
    """SASL extensions, as `NAME=VALUE` separated by commas."""
    kafka_ssl_cafile: FilePath | None = None
    """The authority that signed the brokers' certificates, as PEM. Defaults to the system's."""
    kafka_ssl_certfile: FilePath | None = None
    """A client certificate, as PEM."""
    kafka_ssl_keyfile: FilePath | None = None
    """Its unencrypted key, if that is in another file."""
    kafka_create_topics: bool = True
    """Create missing topics at start."""
    kafka_partitions: int = Field(12, ge=1, le=10_000)
    """For new topics. No more solver replicas than this have work."""
    kafka_replication_factor: int | None = Field(None, ge=1, le=100)
    """For new topics. Defaults to the number of brokers, up to 3."""
    kafka_min_insync_replicas: int | None = Field(None, ge=1, le=100)
    """For new topics. Defaults to one less than the replication factor, and at least 1."""
    kafka_compression: Literal["gzip", "lz4", "snappy", "zstd", "none"] = "gzip"
    """For what is sent: `gzip`, `lz4`, `snappy`, `zstd` or `none`. All of them are read."""
    kafka_session_seconds: float = Field(10, ge=1, le=300)
    """How long a silent replica keeps its partitions."""

    solver_processes: int | None = Field(None, ge=1, le=256)
    """Jobs that a replica runs at once. Defaults to its cores, up to 4."""
    solver_threads: int | None = Field(None, ge=1, le=64)
    """Threads for each solve. Defaults to 2 while a core is spare, else 1."""
    solve_grace_seconds: Seconds = 90
    """A solve that runs this long past its site's time limit is killed. Compiling does not count."""
    job_attempts: int = Field(3, ge=1, le=20)
    """Tries before a job that crashes or hangs is reported as failed."""
    retry_seconds: Seconds = 10
    """The wait before the second try. It doubles each time."""
    settle_seconds: Seconds = 2
    """A week is solved once its site's events have paused for this long."""
    retrain_settle_seconds: Seconds = 10
    """Models are retrained once history has paused for this long, or before a solve."""
    shutdown_seconds: Seconds = 25
    """After SIGTERM, running jobs get this long to finish before they are handed back."""
    stuck_seconds: Seconds = 120
    """Liveness fails when consuming or publishing makes no progress for this long with its dependencies up."""

    future_tolerance_hours: float = Field(24, ge=0, le=1_000_000, allow_inf_nan=False)
    """An event whose `time` is further ahead than this is counted and listed."""
    refuse_future_events: bool = False
    """Make such an event a dead letter."""
    keep_event_ids_days: Days | None = None
    """How long a repeat is known by its id. With none, for ever."""
    keep_revisions_days: Days | None = None
    """How long a replaced revision of a week that is over is kept. With none, for ever."""
    keep_history_days: Days | None = None
    """How long attendance, leave, forecasts and whole weeks are kept. With none, for ever."""
    keep_dead_letters_days: Days | None = None
    """How long a dead letter is kept, even one that is waiting. With none, for ever."""

    metrics_max_sites: int = Field(100, ge=0, le=100_000)
    """The most sites that get series of their own. Those in the worst state come first."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    """`debug`, `info`, `warning` or `error`."""
    log_format: Literal["auto", "json", "text"] = "auto"
    """`json`, `text`, or `auto` for text on a terminal and JSON elsewhere."""

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        return [name.strip() for name in value.split(",") if name.strip()] if isinstance(value, str) else value

    @field_validator("public_url")
    @classmethod
    def _plain_address(cls, value: str | None) -> str | None:
        if value is None:
            return None
        if not re.fullmatch(r"https?://[^\s/?#@]+(/[^\s?#]*)?", value):
            raise ValueError("write https://HOST or https://HOST/PATH")
        return value.rstrip("/") + "/"

    @field_validator("token")
    @classmethod
    def _hard_to_guess(cls, value: SecretStr | None) -> SecretStr | None:
        if value is None:
            return None
        token = value.get_secret_value().strip()
        if not re.fullmatch(r"[!-~]{16,}", token):
            raise ValueError("give at least 16 ASCII characters with no space")
        return SecretStr(token)

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, value: SecretStr) -> SecretStr:
        url = value.get_secret_value().strip()
        if not re.match(r"sqlite:///(?!:memory:).|postgres(ql)?(\+psycopg)?://", url):
            raise ValueError("write sqlite:///PATH or postgresql://USER:PASSWORD@HOST/NAME")
        return SecretStr(url)

    @field_validator("kafka_bootstrap_servers")
    @classmethod
    def _addresses(cls, value: str | None) -> str | None:
        servers = [server.strip() for server in (value or "").split(",") if server.strip()]
        if not all(re.fullmatch(r"(\[[0-9a-fA-F:]+\]|[\w.-]+)(:\d{1,5})?", server) for server in servers):
            raise ValueError("write HOST:PORT, separated by commas")
        return ",".join(servers) or None

    @field_validator("kafka_oauth_token_url")
    @classmethod
    def _keeps_the_secret(cls, value: str | None) -> str | None:
        url = urlsplit(value or "")
        if value and not (url.hostname and url.scheme in ("https", "http" if is_loopback(url.hostname) else "https")):
            raise ValueError("write https://HOST/PATH")
        return value

    @model_validator(mode="after")
    def _replicas_can_be_in_sync(self) -> Self:
        if (self.kafka_min_insync_replicas or 1) > (self.kafka_replication_factor or 100):
            raise ValueError("kafka_min_insync_replicas cannot be above kafka_replication_factor")
        return self

    @model_validator(mode="after")
    def _security_is_whole(self) -> Self:
        protocol, sources = self.kafka_security_protocol, (self.kafka_oauth_token_url, self.kafka_oauth_token_file)
        if "SASL" in protocol and self.kafka_sasl_mechanism == "OAUTHBEARER":
            if all(sources) or not any(sources):
                raise ValueError("OAUTHBEARER needs either kafka_oauth_token_url or kafka_oauth_token_file")
        elif any((*sources, self.kafka_oauth_scope, self.kafka_oauth_extensions)):
            raise ValueError("a kafka_oauth setting needs a SASL protocol and kafka_sasl_mechanism OAUTHBEARER")
        if self.kafka_oauth_cafile and not self.kafka_oauth_token_url:
            raise ValueError("kafka_oauth_cafile needs kafka_oauth_token_url")
        has_login = self.kafka_oauth_token_file or (self.kafka_sasl_username and self.kafka_sasl_password)
        if "SASL" in protocol and not has_login:
            raise ValueError(f"{protocol} needs kafka_sasl_username and kafka_sasl_password")
        if "SASL" not in protocol and (self.kafka_sasl_username or self.kafka_sasl_password):
            raise ValueError("a SASL user or password needs kafka_security_protocol SASL_SSL or SASL_PLAINTEXT")
        if "SSL" not in protocol and (self.kafka_ssl_cafile or self.kafka_ssl_certfile):
            raise ValueError("a certificate needs kafka_security_protocol SSL or SASL_SSL")
        if self.kafka_ssl_keyfile and not self.kafka_ssl_certfile:
            raise ValueError("kafka_ssl_keyfile needs kafka_ssl_certfile")
        return self

    def check_for_serving(self) -> None:
        """Refuse settings that suit a client command but not a server."""
        if self.token is None and not is_loopback(self.host):
            raise SettingsError(f"to listen on {self.host}, set {PREFIX}TOKEN to a secret of at least 16 characters")
        if self.token is None and self.allowed_hosts:
            raise SettingsError(f"to serve under allowed_hosts, set {PREFIX}TOKEN")
        if self.role != "all" and not self.kafka_bootstrap_servers:
            raise SettingsError(f"the role {self.role} needs {PREFIX}KAFKA_BOOTSTRAP_SERVERS")


def is_loopback(host: str) -> bool:
    """Tell whether a host name or address can only mean this machine."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def load_settings(config: Path | None = None, **flags: Any) -> Settings:
    """Read and check the settings. The file defaults to SHIFTLOOM_CONFIG; a flag of None is not given."""
    config = config or (Path(named) if (named := os.environ.get(f"{PREFIX}CONFIG")) else None)
    given = {name.upper() for name, value in os.environ.items() if value}
    known = {f"{PREFIX}{name.upper()}" for name in Settings.model_fields}
    for name in sorted(given - known):
        if name.startswith(PREFIX) and (meant := _closest(name.removeprefix(PREFIX).lower(), 0.85)):
            warnings.warn(f"{name} is not a setting; did you mean {PREFIX}{meant.upper()}?", stacklevel=2)
    from_file = _read_toml(config) if config else {}
    values = {name: value for name, value in from_file.items() if f"{PREFIX}{name.upper()}" not in given}
    try:
        return Settings(**values | {name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        raise SettingsError(f"settings: {describe(error)}") from None


def _closest(name: str, cutoff: float) -> str | None:
    return next(iter(difflib.get_close_matches(name, Settings.model_fields, 1, cutoff)), None)


def _read_toml(path: Path) -> dict[str, Any]:
    raw = path.read_bytes()
    try:
        values = tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError:
        raise SettingsError(f"{path}: not UTF-8 text") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SettingsError(f"{path}: {error}") from None
    for name in values:
        if name not in Settings.model_fields:
            meant = _closest(name.lower(), 0.6)
            raise SettingsError(f"{path}: {name} is not a setting" + (f"; did you mean {meant}?" if meant else ""))
    return values
