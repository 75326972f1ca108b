import pytest
from rich.console import Console

from myoclock.demo.links import print_directions


@pytest.mark.parametrize(
    ("url", "warned"),
    [
        ("http://127.0.0.1:8000", True),
        ("http://[::1]:8000", True),
        ("https://192.168.1.20:8443", False),
    ],
)
def test_the_demo_says_when_a_phone_cannot_use_its_codes(capsys, url, warned):
    print_directions(Console(width=80), url)
    assert ("this computer only" in capsys.readouterr().out) == warned
