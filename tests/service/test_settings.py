import re
from pathlib import Path

import pytest

from shiftloom.settings import Settings, SettingsError, load_settings


def test_flags_beat_variables_which_beat_the_file(tmp_path, monkeypatch):
    (file := tmp_path / "shiftloom.toml").write_text('port = 1\nhost = "::1"\njob_attempts = 5\n', "utf-8-sig")
    for name, value in {"CONFIG": str(file), "PORT": "2", "HOST": "localhost", "TOKEN": ""}.items():
        monkeypatch.setenv(f"SHIFTLOOM_{name}", value)
    settings = load_settings(port=3, host=None)
    assert (settings.port, settings.host, settings.job_attempts, settings.token) == (3, "localhost", 5, None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("prot = 1", "prot is not a setting; did you mean port"),
        ("port = ", "line 1|end of document"),
        ("port = 99999", "port: Input should be less"),
        ('token = "hunter2"', "at least 16"),
        ('database_url = "mysql://me:hunter2@db/x"', "write sqlite:///PATH"),
        ('database_url = "sqlite:///:memory:"', "write sqlite:///PATH"),
        ('kafka_bootstrap_servers = "http://kafka:9092"', "write HOST:PORT"),
        ('kafka_sasl_password = "hunter2"', "needs kafka_security_protocol"),
        ('kafka_security_protocol = "SASL_SSL"', "needs kafka_sasl_username"),
        ('kafka_security_protocol = "SASL_SSL"\nkafka_sasl_mechanism = "OAUTHBEARER"', "either kafka_oauth_token_url"),
        ('kafka_oauth_token_url = "http://me:hunter2@idp/token"', "write https://"),
        ('kafka_oauth_scope = "kafka"', "needs a SASL protocol"),
        ("kafka_replication_factor = 2\nkafka_min_insync_replicas = 3", "cannot be above kafka_replication_factor"),
        ('public_url = "rota.example.com"', "public_url: .*write https://HOST"),
        ('public_url = "https://me:hunter2@rota.example.com"', "public_url: .*write https://HOST"),
        ("keep_history_days = 0", "keep_history_days: Input should be greater"),
        ('kafka_ssl_cafile = "missing.pem"', "kafka_ssl_cafile: Path does not point to a file"),
    ],
)
def test_a_wrong_setting_is_named_and_no_secret_is_shown(tmp_path, text, cause):
    (file := tmp_path / "shiftloom.toml").write_text(text)
    with pytest.raises(SettingsError, match=cause) as raised:
        load_settings(file)
    assert "hunter2" not in str(raised.value)


def test_a_misspelt_variable_is_warned_of(monkeypatch):
    monkeypatch.setenv("SHIFTLOOM_KAFKA_BOOTSTRAP_SERVER", "kafka:9092")
    with pytest.warns(UserWarning, match="did you mean SHIFTLOOM_KAFKA_BOOTSTRAP_SERVERS"):
        load_settings()


def test_the_reference_page_lists_every_setting_as_the_code_describes_it():
    page = (Path(__file__).parents[2] / "docs/reference/settings.md").read_text()
    listed = dict(re.findall(r"^\| `(\w+)` \| [^|]+ \| (.+) \|$", page, re.MULTILINE))
    assert listed == {name: field.description for name, field in Settings.model_fields.items()}
