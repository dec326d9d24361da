"""`hotwell serve`."""

import argparse
import os
from typing import NoReturn

from hotwell._embedded import service_command


def run(arguments: argparse.Namespace) -> NoReturn:
    command = service_command(f"--listen={arguments.listen}")
    if arguments.workers:
        command.append(f"--workers={arguments.workers}")
    if arguments.allow_insecure_remote:
        command.append("--allow-insecure-remote")
    # The service takes this process's place, so signals to it reach the service.
    os.execv(command[0], command)
