from types import SimpleNamespace

import pytest

from shiftloom.settings import Settings, SettingsError
from shiftloom.streaming import oauth
from shiftloom.streaming.oauth import TokenError, Tokens
from tests.support.certificates import make_certificates
from tests.support.fixtures import skip_if_unavailable
from tests.support.oauth import oauth_server


def tokens(**settings):
    return Tokens(Settings(kafka_security_protocol="SASL_SSL", **settings))


def test_a_token_is_used_again_renewed_early_and_outlasts_its_server(monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(oauth, "time", SimpleNamespace(monotonic=lambda: clock.now))
    with oauth_server(100) as server:
        provider = tokens(**server.settings, kafka_oauth_scope="kafka", kafka_oauth_extensions="pool=p=1, cluster=c")
        for clock.now, fetched in ((0, 1), (79, 1), (80, 2)):
            last = provider.token()
            assert [form["scope"] for form in server.granted] == ["kafka"] * fetched
    assert provider.extensions() == {"pool": "p=1", "cluster": "c"}
    clock.now = 179
    assert provider.token() == last
    clock.now = 180
    with pytest.raises(TokenError, match="cannot be reached"):
        provider.token()


def test_a_server_with_a_private_authority_is_trusted_only_when_that_is_given(tmp_path):
    with skip_if_unavailable():
        certificates = make_certificates(tmp_path)
    with oauth_server(100, certificates.server) as server:
        with pytest.raises(TokenError, match="CERTIFICATE_VERIFY_FAILED"):
            tokens(**server.settings).token()
        assert server.granted == []
        assert tokens(**server.settings, kafka_oauth_cafile=certificates.ca).token()
        with pytest.raises(SettingsError, match="kafka_oauth_cafile is not the PEM"):
            tokens(**server.settings, kafka_oauth_cafile=certificates.client_key)


def test_a_token_file_is_read_each_time(tmp_path):
    (file := tmp_path / "token").write_text("first\n")
    provider = tokens(kafka_sasl_mechanism="OAUTHBEARER", kafka_oauth_token_file=file)
    assert provider.token() == "first"
    file.write_text("")
    with pytest.raises(TokenError, match="holds no token"):
        provider.token()
