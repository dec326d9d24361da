"""Progress on standard error: a live table on a terminal, plain lines anywhere else."""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from hotwell._cli.figures import figure, percent
from hotwell_proto.v1.result_pb2 import Progress
from hotwell_proto.v1.service_pb2 import JOB_STATE_QUEUED, JOB_STATE_RUNNING, Event

if TYPE_CHECKING:
    from rich.console import RenderableType

LOG_INTERVAL_S = 2.0
STATE_WORDS = {JOB_STATE_QUEUED: "waiting for a worker", JOB_STATE_RUNNING: "starting the solver"}


def progress_display() -> contextlib.AbstractContextManager[Callable[[Event], None]]:
    return _live_table() if sys.stderr.isatty() and os.environ.get("TERM") != "dumb" else _log_lines()


def _cells(progress: Progress) -> tuple[str, str, str]:
    return (
        figure(progress.incumbent) if progress.HasField("incumbent") else "-",
        figure(progress.bound) if progress.HasField("bound") else "-",
        percent(progress.gap) if progress.HasField("gap") else "-",
    )


@contextlib.contextmanager
def _log_lines() -> Iterator[Callable[[Event], None]]:
    """The first and the last line of each stage, and one every few seconds between."""
    printed: Progress | None = None
    held: Progress | None = None

    def flush() -> None:
        nonlocal printed, held
        if held:
            best, bound, gap = _cells(held)
            line = f"{held.elapsed_s:7.1f} s  {held.stage}: best {best}, bound {bound}, gap {gap}"
            print(f"{line} ({held.activity})" if held.activity else line, file=sys.stderr, flush=True)
            printed, held = held, None

    def show(event: Event) -> None:
        nonlocal held
        if not event.HasField("progress"):
            if event.state == JOB_STATE_QUEUED:
                print(f"job {event.job_id} accepted", file=sys.stderr, flush=True)
            return
        progress = event.progress
        if held and held.stage != progress.stage:
            flush()
        held = progress
        if not printed or printed.stage != progress.stage or progress.elapsed_s - printed.elapsed_s >= LOG_INTERVAL_S:
            flush()

    try:
        yield show
    finally:
        flush()


@contextlib.contextmanager
def _live_table() -> Iterator[Callable[[Event], None]]:
    """One row per stage, above a line that says what is going on."""
    from rich.console import Console, Group
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.table import Table
    from rich.text import Text

    stages: dict[str, Progress] = {}
    activity: str | None = "checking the study"
    spinner = Spinner("dots")
    started_s = time.monotonic()

    def render() -> "RenderableType":
        table = Table("stage", box=None, pad_edge=False)
        for heading in ("best", "bound", "gap", "at"):
            table.add_column(heading, justify="right", min_width=9)
        for stage, progress in list(stages.items()):
            table.add_row(Text(stage), *_cells(progress), f"{progress.elapsed_s:.1f} s")
        spinner.text = Text(f"{time.monotonic() - started_s:.0f} s  {activity}  (Ctrl-C keeps the best design)")
        return Group(*([table] if stages else []), *([spinner] if activity is not None else []))

    def show(event: Event) -> None:
        nonlocal activity
        if event.HasField("progress"):
            stages[event.progress.stage] = event.progress
            activity = event.progress.activity
        else:
            activity = STATE_WORDS.get(event.state, "fetching the result")

    with Live(console=Console(stderr=True), get_renderable=render, refresh_per_second=8, redirect_stdout=False):
        try:
            yield show
        finally:
            activity = None
