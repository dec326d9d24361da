"""The program behind `hotwell serve` and the client's embedded service."""

import argparse
import asyncio
import logging
import os
import sys

from hotwell_service._address import AddressError, check_address
from hotwell_service._server import ListenError, serve, serve_embedded

# A year's job may take gigabytes, so a large machine does not get one worker per core unasked.
MAX_DEFAULT_WORKERS = 4


def main() -> int:
    parser = argparse.ArgumentParser(prog="hotwell serve")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--listen")
    where.add_argument("--embedded", action="store_true")
    parser.add_argument("--workers", type=int, default=min(os.cpu_count() or 1, MAX_DEFAULT_WORKERS))
    parser.add_argument("--allow-insecure-remote", action="store_true")
    arguments = parser.parse_args()
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("hotwell_service").setLevel(logging.INFO)
    # Not asyncio.run: it would wait for a thread that is still reading a large file for a caller who has gone.
    run = asyncio.new_event_loop().run_until_complete
    try:
        if arguments.embedded:
            run(serve_embedded(arguments.workers))
        else:
            check_address(arguments.listen, allow_remote=arguments.allow_insecure_remote)
            run(serve(arguments.listen, arguments.workers))
    except AddressError as error:
        print(error, file=sys.stderr, flush=True)
        return 2
    except ListenError as error:
        print(error, file=sys.stderr, flush=True)
        return 1
    return 0


if __name__ == "__main__":
    os._exit(main())
