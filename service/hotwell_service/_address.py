"""Where the service may listen."""

import ipaddress
import os
import tempfile
from pathlib import Path

SOCKET_NAME = "socket"
# A Unix socket's whole path must fit in about 100 bytes.
MAX_SOCKET_PARENT_BYTES = 60


class AddressError(Exception):
    """The address is not one to listen on."""


def check_address(address: str, *, allow_remote: bool) -> None:
    host, _, port = address.rpartition(":")
    if not host or not (port.isascii() and port.isdecimal()) or int(port) > 65535:
        raise AddressError(f'--listen: "{address}" is not HOST:PORT, such as 127.0.0.1:50051')
    if not allow_remote and not _is_loopback(host):
        raise AddressError(
            f'--listen: "{host}" is not a loopback address. The service has no TLS and no authentication: '
            "anybody who reaches it can run, read and cancel jobs. To allow that, add --allow-insecure-remote."
        )


def make_private_directory() -> Path:
    """A directory for a Unix socket, which only this user can enter."""
    parent = tempfile.gettempdir()
    fits = len(os.fsencode(parent)) <= MAX_SOCKET_PARENT_BYTES
    return Path(tempfile.mkdtemp(prefix="hotwell-", dir=parent if fits else "/tmp"))


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"
