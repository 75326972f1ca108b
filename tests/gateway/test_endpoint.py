import pytest

from gateway.endpoint import Endpoint
from scoring.errors import InputError


def test_the_urls_own_login_wins_and_is_never_shown():
    endpoint = Endpoint.parse("mqtts://gateway:p%40ss@[::1]", "other", "secret")
    assert (endpoint.username, endpoint.password) == ("gateway", "p@ss")
    assert endpoint.url == "mqtts://[::1]:8883"
    assert "p@ss" not in repr(endpoint)


@pytest.mark.parametrize(
    "url",
    ["", "localhost:1883", "http://localhost:1", "mqtt://", "mqtt://u:hush@a:99999", "mqtt://a..b"],
)
def test_a_bad_address_is_explained_without_repeating_it(url):
    with pytest.raises(InputError, match="must read mqtt://HOST:PORT") as error:
        Endpoint.parse(url)
    assert "hush" not in str(error.value)


def test_a_ca_file_is_not_silently_ignored(tmp_path):
    with pytest.raises(InputError, match="does not begin mqtts"):
        Endpoint.parse("mqtt://localhost", ca_file=tmp_path / "ca.pem")
    with pytest.raises(InputError, match=r"ca\.pem is not a readable"):
        Endpoint.parse("mqtts://localhost", ca_file=tmp_path / "ca.pem")
