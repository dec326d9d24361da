"""`hotwell solve`."""

import argparse
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hotwell._cli import exit_codes
from hotwell._cli.answer import format_answer
from hotwell._cli.flags import faults_shown_at
from hotwell._cli.interrupts import interrupts_ignored, raise_on_interrupt
from hotwell._cli.progress import progress_display
from hotwell._cli.report import write_reports
from hotwell._client import Client
from hotwell._errors import Fault, HotwellError, InputError
from hotwell._names import Enum, short_names, suggest
from hotwell._output import DISPATCH_FILE, SUMMARY_FILE, check_writable, write_result
from hotwell._study import StudyBundle, load_study
from hotwell_proto.v1 import result_pb2
from hotwell_proto.v1.result_pb2 import Result
from hotwell_proto.v1.service_pb2 import Event
from hotwell_proto.v1.study_pb2 import Engine, Norm, SolveOptions, Study

OPTION_FLAGS = {
    "options.minimize": "--minimize",
    "options.gap": "--gap",
    "options.time_limit_s": "--time-limit",
    "options.engine": "--engine",
}
EXIT_CODES = {
    result_pb2.STATUS_OPTIMAL: exit_codes.SUCCESS,
    result_pb2.STATUS_FEASIBLE: exit_codes.SUCCESS,
    result_pb2.STATUS_INFEASIBLE: exit_codes.INFEASIBLE,
}


def run(arguments: argparse.Namespace) -> int:
    raise_on_interrupt()
    options = SolveOptions(
        minimize=arguments.minimize,
        gap=arguments.gap,
        time_limit_s=arguments.time_limit,
        engine=_enum_flag("--engine", Engine.DESCRIPTOR, arguments.engine),
    )
    weight_flag = {"study.compromise.weights": "--weight"} if arguments.weight else {}
    with Client(arguments.server) as client, faults_shown_at(OPTION_FLAGS | weight_flag):
        bundle = load_study(arguments.study)
        _override_compromise(bundle.study, arguments)
        check_writable(arguments.out)
        result, interrupted = _solve(client, bundle, options)
        with interrupts_ignored():
            write_result(result, arguments.out)
        names = [SUMMARY_FILE, DISPATCH_FILE] if result.HasField("dispatch") else [SUMMARY_FILE]
        written = [arguments.out / name for name in names]
        # Nothing is printed until the files are written, as a reader such as `head` may close the pipe.
        try:
            written += _try_reports(client, result, arguments)
        finally:
            print(format_answer(result, bundle.study), "", *(f"Wrote {path}" for path in written), sep="\n")
    if interrupted or result.limit == result_pb2.LIMIT_INTERRUPTED:
        return exit_codes.INTERRUPTED
    return EXIT_CODES.get(result.status, exit_codes.NO_DESIGN)


def _solve(client: Client, bundle: StudyBundle, options: SolveOptions) -> tuple[Result, bool]:
    """The result, and whether the user cut the wait short."""
    job_id = ""
    try:
        with progress_display() as show:

            def on_event(event: Event) -> None:
                nonlocal job_id
                job_id = event.job_id
                show(event)

            return client.solve(bundle, options, on_event=on_event), False
    except KeyboardInterrupt:
        if not job_id:
            raise
        client.cancel(job_id)
        return client.result(job_id), True


def _try_reports(client: Client, result: Result, arguments: argparse.Namespace) -> Iterator[Path]:
    """The design is saved by now, so a report that fails does not change the exit code."""
    try:
        yield from write_reports(client, result, arguments.out, xlsx=arguments.xlsx)
    except (HotwellError, OSError) as error:
        again = shlex.join(["hotwell", "report", str(arguments.out), *(["--xlsx"] if arguments.xlsx else [])])
        print(f"hotwell: the result is saved, but not its report: {error}\nTo try again: {again}", file=sys.stderr)


def _override_compromise(study: Study, arguments: argparse.Namespace) -> None:
    if arguments.minimize and (arguments.norm or arguments.weight):
        flag = "--norm" if arguments.norm else "--weight"
        raise InputError([Fault("", "is for a compromise, so it cannot go with --minimize", flag)])
    if arguments.norm:
        study.compromise.norm = _enum_flag("--norm", Norm.DESCRIPTOR, arguments.norm)
    for name, weight in arguments.weight:
        study.compromise.weights[name] = weight


def _enum_flag(flag: str, enum: Enum, text: str | None) -> Any:
    names = short_names(enum)
    if text is not None and text.lower() not in names:
        raise InputError([Fault("", f'unknown value "{text}"; {suggest(text, names)}', flag)])
    return None if text is None else names[text.lower()]
