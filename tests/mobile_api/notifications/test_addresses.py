"""The check alone, with a made-up resolver: nothing here connects or looks up a name."""

import pytest

from mobile_api.notifications.addresses import AddressPolicy, UnresolvedHost
from scoring.errors import InputError
from tests.support.notifications import OFFLINE

PUBLIC = "93.184.215.14"
INTERNAL = (
    *("127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1"),
    *("0.0.0.0", "224.0.0.1", "255.255.255.255", "192.0.0.8", "198.18.0.1"),
    *("::1", "::", "fe80::1", "fd00::1", "fec0::1", "ff0e::1"),
    *("::ffff:10.0.0.1", "::10.0.0.1", "64:ff9b::10.0.0.1", "2002:a00:1::1"),
)


def policy(*addresses, allowed=()):
    async def resolve(host):
        return addresses

    return AddressPolicy(allowed, resolve)


@pytest.mark.parametrize("address", [PUBLIC, "2606:2800:21f::1", f"64:ff9b::{PUBLIC}"])
async def test_a_public_service_passes_with_its_url_unchanged(address):
    endpoint = "https://push.example.org/send/a:b%2Fc?token=d%2Be%3D"
    destination = await policy(address).check(endpoint)
    assert (str(destination.url), destination.addresses) == (endpoint, (address,))


@pytest.mark.parametrize("address", INTERNAL)
async def test_an_internal_address_is_refused_as_text_and_behind_a_name(address):
    host = f"[{address}]" if ":" in address else address
    with pytest.raises(InputError, match="public host"):
        await policy(PUBLIC).check(f"https://{host}/push")
    with pytest.raises(InputError, match="public host"):
        await policy(PUBLIC, address).check("https://push.example.org/push")


@pytest.mark.parametrize(
    "endpoint",
    [
        *(f"https://{host}/" for host in ("localhost", "LOCALHOST.", "a.localhost", "intranet")),
        *(f"https://{host}/" for host in ("printer.local", "db.internal", "nas.home.arpa")),
        *(f"https://{host}/" for host in ("2130706433", "0x7f.0.0.1", "127.1", "0177.0.0.1")),
        *(f"https://{host}/" for host in ("127.0.0.1.", "%6cocalhost", "①②⑦.0.0.1", "[::1", "")),
        "https://push.example.org@127.0.0.1/",
        "https://user:secret@push.example.org/",
        "https://127.0.0.1\\.example.org/",
        "https://push.example.org/a\r\nHost: b",
        "https://push.example.org:22/",
        "https://push.example.org:99999/",
        "http://push.example.org/",
        "file:///push",
        "push.example.org",
        "",
    ],
)
async def test_a_suspect_url_is_refused_whatever_its_name_resolves_to(endpoint):
    with pytest.raises(InputError):
        await policy(PUBLIC).check(endpoint)


@pytest.mark.parametrize("entry", ["push.lan", "Push.lan:8080"])
async def test_the_allow_list_admits_the_host_that_it_names_and_no_other(entry):
    lenient = policy("10.0.0.5", allowed=(entry,))
    assert (await lenient.check("http://push.lan:8080/a")).addresses == ("10.0.0.5",)
    for host in ("other.lan:8080", "a.push.lan:8080", "push.lan.example.org", "10.0.0.5:8080"):
        with pytest.raises(InputError):
            await lenient.check(f"https://{host}/a")


async def test_an_entry_with_a_port_admits_no_other_port():
    with pytest.raises(InputError):
        await policy("10.0.0.5", allowed=("push.lan:8080",)).check("http://push.lan:8081/a")


@pytest.mark.parametrize("silent", [OFFLINE, policy()])
async def test_a_name_with_no_address_is_neither_passed_nor_refused(silent):
    with pytest.raises(UnresolvedHost):
        await silent.check("https://push.example.org/a")
