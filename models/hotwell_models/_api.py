"""The library's public functions. Each imports what it needs when it is called, to keep start-up short."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hotwell_proto.v1 import result_pb2, study_pb2


@dataclass(frozen=True)
class Checked:
    """What validation learnt of a usable study."""

    steps: int
    step_minutes: float
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def validate(
    study: study_pb2.Study, files: Mapping[str, bytes], options: study_pb2.SolveOptions | None = None
) -> Checked:
    """Check a study, its files and the options without solving. Raises `InputError`."""
    from hotwell_models._engines.catalogue import check_options
    from hotwell_models._inputs.load import load_case

    case = load_case(study, files)
    check_options(case, options or study_pb2.SolveOptions())
    return Checked(case.steps, case.step_hours * 60, case.notes, case.warnings)


def solve(
    study: study_pb2.Study,
    files: Mapping[str, bytes],
    options: study_pb2.SolveOptions | None = None,
    on_progress: Callable[[result_pb2.Progress], None] | None = None,
    on_result: Callable[[result_pb2.Result], None] | None = None,
) -> result_pb2.Result:
    """Design the plant. `on_result` gets what would be returned if the solve were cut short at that moment.

    Raises `InputError` or `EngineError`. An infeasible study is a result, not an error.
    """
    started = time.monotonic()
    from hotwell_models._engines.catalogue import check_options
    from hotwell_models._inputs.load import load_case

    options = options or study_pb2.SolveOptions()
    case = load_case(study, files)
    check_options(case, options)
    from hotwell_models._decide.job import Job
    from hotwell_models._decide.run import run

    return run(Job(case, options, started, on_progress, on_result))


def verify(
    study: study_pb2.Study, files: Mapping[str, bytes], summary_json: bytes, dispatch_csv: bytes
) -> result_pb2.Verification:
    """Replay a saved design against a study. Raises `InputError` if either cannot be read."""
    from hotwell_models._inputs.load import load_case
    from hotwell_models._verify.replay import check_design
    from hotwell_models._verify.saved import read_design

    return check_design(load_case(study, files), read_design(summary_json, dispatch_csv))


def examples() -> dict[str, str]:
    """The examples by name, each with a line about it."""
    from hotwell_models import _examples

    return _examples.examples()


def example(name: str, days: int = 365) -> dict[str, bytes]:
    """An example's files by name. Raises `InputError`."""
    from hotwell_models import _examples

    return _examples.example(name, days)


def engines() -> list[result_pb2.EngineInfo]:
    """The engines, whether each is installed, and how to get those that are not."""
    from hotwell_models._engines.catalogue import describe_engines

    return describe_engines()
