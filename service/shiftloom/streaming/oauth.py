"""Tokens for SASL OAUTHBEARER: from a file, or from an OAuth 2 server by the client credentials grant."""

import asyncio
import ssl
import threading
import time
from functools import cache
from urllib.parse import quote_plus, urlsplit

import httpx
from aiokafka.abc import AbstractTokenProvider as AsyncProvider
from kafka.net.sasl.oauth import AbstractTokenProvider

from shiftloom.settings import Settings, SettingsError, is_loopback

_RENEW_AT = 0.8
"""Of a token's life, as Kafka's own clients do."""
_UNSTATED_LIFE = 60


class TokenError(ConnectionError):
    """No token can be had. The message holds no secret."""


class Tokens(AbstractTokenProvider):  # type: ignore[misc]
    """The provider for kafka-python."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._authorities = _authorities(settings)
        self._lock = threading.Lock()
        self._token, self._renew_at, self._expires_at = "", 0.0, 0.0

    def token(self) -> str:
        """Return a token that is still good. If the server is down, the last one serves until it expires."""
        if file := self._settings.kafka_oauth_token_file:
            try:
                return _checked(file.read_text("utf-8-sig", "replace").strip(), f"{file} holds no token")
            except FileNotFoundError:
                raise TokenError(f"{file} is gone") from None
        with self._lock:
            if (now := time.monotonic()) >= self._renew_at:
                try:
                    self._token, life = self._fetch()
                    self._renew_at, self._expires_at = now + _RENEW_AT * life, now + life
                except TokenError:
                    if now >= self._expires_at:
                        raise
            return self._token

    def extensions(self) -> dict[str, str]:
        """Return the SASL extensions, such as Confluent Cloud's logicalCluster."""
        pairs = (pair.strip().partition("=") for pair in (self._settings.kafka_oauth_extensions or "").split(","))
        return {name: value for name, _, value in pairs if name}

    def _fetch(self) -> tuple[str, float]:
        settings, url = self._settings, self._settings.kafka_oauth_token_url or ""
        assert settings.kafka_sasl_password is not None
        login = (
            quote_plus(settings.kafka_sasl_username or ""),
            quote_plus(settings.kafka_sasl_password.get_secret_value()),
        )
        form = {"grant_type": "client_credentials", "scope": settings.kafka_oauth_scope}
        host = urlsplit(url).hostname or ""
        try:
            given = {name: value for name, value in form.items() if value}
            reply = httpx.post(
                url, data=given, auth=login, timeout=10, verify=self._authorities, trust_env=not is_loopback(host)
            )
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise TokenError(f"the OAuth server {host} cannot be reached: {error}") from None
        try:
            answer = dict(reply.json())
            life = float(answer.get("expires_in") or _UNSTATED_LIFE)
        except (TypeError, ValueError):
            answer, life = {}, 0
        cause = f"the OAuth server {host} answered {reply.status_code} {str(answer.get('error', 'with no token'))[:50]}"
        return _checked(answer.get("access_token") if reply.is_success else None, cause), life


class AsyncTokens(AsyncProvider):  # type: ignore[misc]
    """The same, for aiokafka."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens

    async def token(self) -> str:
        return await asyncio.to_thread(self._tokens.token)

    def extensions(self) -> dict[str, str]:
        return self._tokens.extensions()


@cache
def tokens_for(settings: Settings) -> Tokens:
    """Return the one provider that all the connections with these settings share."""
    return Tokens(settings)


def _authorities(settings: Settings) -> ssl.SSLContext | bool:
    """Return what httpx checks the OAuth server's certificate against. True stands for the public authorities."""
    if settings.kafka_oauth_cafile is None:
        return True
    try:
        return ssl.create_default_context(cafile=settings.kafka_oauth_cafile)
    except ssl.SSLError as error:
        raise SettingsError(f"settings: kafka_oauth_cafile is not the PEM that it should be ({error.reason})") from None


def _checked(token: object, cause: str) -> str:
    if not (isinstance(token, str) and token and token.isascii() and token.isprintable()):
        raise TokenError(cause)
    return token
