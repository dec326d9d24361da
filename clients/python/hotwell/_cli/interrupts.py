"""Ctrl-C and SIGTERM during a solve."""

import contextlib
import math
import signal
import time
from collections.abc import Iterator

SIGNALS = (signal.SIGINT, signal.SIGTERM)
# A double tap, or a signal sent to both the process and its group, must not throw the best design away.
REPEATS_IGNORED_S = 5.0


def raise_on_interrupt() -> None:
    last_s = -math.inf

    def handle(*_: object) -> None:
        nonlocal last_s
        if time.monotonic() - last_s > REPEATS_IGNORED_S:
            last_s = time.monotonic()
            raise KeyboardInterrupt

    for number in SIGNALS:
        signal.signal(number, handle)


@contextlib.contextmanager
def interrupts_ignored() -> Iterator[None]:
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in SIGNALS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
