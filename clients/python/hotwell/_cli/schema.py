"""`hotwell schema`."""

import argparse

from hotwell._cli import exit_codes
from hotwell._client import Client


def run(arguments: argparse.Namespace) -> int:
    with Client(arguments.server) as client:
        print(client.schema(), end="")
    return exit_codes.SUCCESS
