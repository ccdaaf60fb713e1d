"""The console against BusyBox's and GNU's telnet servers, which `.ci/run` unpacks into .venv.

Each server gets one loopback connection as its standard input, as it would from inetd. The login is a script
that knows one user and no account.
"""

import os
import socket
import subprocess
import sys
import threading
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import pytest

from mpe_instruments.dialogue import Login
from mpe_instruments.errors import InstrumentError, SetupError
from mpe_instruments.radios import ConsoleRadio
from mpe_instruments.roles import Connection, Transmission

UNPACKED = Path(sys.prefix) / "debian"
BUSYBOX = next(UNPACKED.glob("**/bin/busybox"), UNPACKED / "busybox")
SERVERS = {
    "busybox": [BUSYBOX, "telnetd", "-i", "-f", "/dev/null", "-l"],
    "inetutils": [UNPACKED / "usr/sbin/telnetd", "--no-hostinfo", "--exec-login"],
}
LOGIN = """\
#!/bin/sh
cd "$(dirname "$0")"
while [ -e locked ]; do
    printf 'dut login: '; read -r user || exit
    stty -echo; printf 'Password: '; read -r password || exit; stty echo; echo
    [ "$user:$password" = 'tester:open sesame' ] && break
    echo 'Login incorrect'
done
exec env -i HOME="$PWD" ENV=./profile {busybox} sh -i
"""
PROFILE = r"""
PS1='\[\033[1;32m\]dut\[\033[m\]:~# '
tx() { case $1 in bad) echo "tx: invalid mode";; *) echo "$1" >> sent; echo OK;; esac; }
"""
SENT = Transmission("WLAN", "b; touch second", "6", 2437.0)


@pytest.fixture(params=SERVERS)
def resource(request, tmp_path):
    command = SERVERS[request.param]
    if not (command[0].exists() and BUSYBOX.exists()):
        in_ci = os.environ.get("CI") and not os.environ.get("GITHUB_ACTIONS")
        (pytest.fail if in_ci else pytest.skip)("the telnet servers are not unpacked: see .ci/run")
    (tmp_path / "profile").write_text(PROFILE, "utf-8")
    login = tmp_path / "login"
    login.write_text(LOGIN.format(busybox=BUSYBOX), "utf-8")
    login.chmod(0o700)
    servers = []

    def accept():
        with suppress(OSError):
            while True:
                with listener.accept()[0] as client:
                    servers.append(subprocess.Popen([*command, login], stdin=client, stdout=client))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, daemon=True).start()
        yield f"TCPIP::127.0.0.1::{listener.getsockname()[1]}::SOCKET"
        listener.shutdown(socket.SHUT_RDWR)
    for server in servers:
        server.kill()
        server.wait()


def test_a_login_a_prompt_and_a_refusal(resource, tmp_path, monkeypatch):
    (tmp_path / "locked").touch()
    traffic = []
    radio = ConsoleRadio(
        Connection(resource, 10, record=traffic.append),
        ["tx {mode!q} " + "--ignore-invalid " * 8],  # its echo is broken over lines, and is no refusal
        ["tx off"],
        setup=["tx test-mode"],
        prompt="# $",
        refuse="invalid|not found",
        login=Login("tester", "DUT_PASSWORD"),
    )
    with closing(radio):
        monkeypatch.setenv("DUT_PASSWORD", "wrong sesame")
        with pytest.raises(SetupError, match="refused the login"):
            radio.connect()
        monkeypatch.setenv("DUT_PASSWORD", "open sesame")
        radio.connect()
        radio.start(SENT)
        with pytest.raises(InstrumentError, match="'tx: invalid mode'"):
            radio.start(replace(SENT, mode="bad"))
        radio.stop()
    assert (tmp_path / "sent").read_text("utf-8").splitlines() == ["test-mode", SENT.mode, "off"]
    assert not (tmp_path / "second").exists()
    assert {line for line in traffic if line[0] == "<"} == {"< OK", "< tx: invalid mode"}
    assert "sesame" not in str(traffic)


def test_an_open_shell_needs_only_expect(resource, tmp_path):
    with closing(ConsoleRadio(Connection(resource, 10), ["tx {channel}"], ["tx off"], "^OK$")) as radio:
        radio.connect()
        radio.start(SENT)
        radio.stop()
    assert (tmp_path / "sent").read_text("utf-8").split() == ["6", "off"]
