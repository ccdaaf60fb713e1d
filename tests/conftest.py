"""What every test shares: the loopback-only guard, seeded property tests, the optional reference data."""

import ipaddress
import socket
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def require_loopback(host):
    try:
        allowed = host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        allowed = False
    if not allowed:
        # pytest.fail is no Exception, so a driver's error handling can't swallow it.
        pytest.fail(f"tests may only talk to loopback, not to {host!r}")


@pytest.fixture(autouse=True, scope="session")
def loopback_only():
    """Refuses any other peer before a packet or a name look-up leaves."""

    def guarded(method):
        def call(sock, *args):
            if sock.family in (socket.AF_INET, socket.AF_INET6):
                require_loopback(args[-1][0])
            return method(sock, *args)

        return call

    def guarded_lookup(function):
        def call(host, *args, **kwargs):
            require_loopback(host)
            return function(host, *args, **kwargs)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in ("connect", "connect_ex", "sendto"):
            patch.setattr(socket.socket, name, guarded(getattr(socket.socket, name)))
        for name in ("getaddrinfo", "gethostbyname"):
            patch.setattr(socket, name, guarded_lookup(getattr(socket, name)))
        yield


@pytest.fixture(scope="session")
def shared():
    """Other people's filings and loss files, which are kept outside the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the third-party sample files are not here")
    return folder


@pytest.fixture
def lab(tmp_path, monkeypatch):
    from tests.lab import Lab

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MPE_BENCH_LOG", raising=False)
    return Lab(tmp_path)
