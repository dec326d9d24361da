"""Solves studies written as YAML text, and reads their results."""

from pathlib import Path

import numpy as np
import pytest
from inputs.yaml_studies import bundle_from

import hotwell_models
from hotwell_proto.v1.result_pb2 import STATUS_OPTIMAL
from hotwell_proto.v1.study_pb2 import SolveOptions

BENCHMARK_DATA = Path(__file__).parents[2] / "shared" / "data" / "benchmarks"


def solve_text(text, files=None, **options):
    bundle = bundle_from(text, files)
    return hotwell_models.solve(bundle.study, bundle.files, SolveOptions(**options))


def optimum(text, files=None, gap=1e-5, **options):
    result = solve_text(text, files, gap=gap, **options)
    assert result.status == STATUS_OPTIMAL, result.detail
    return result


def column(result, name):
    (values,) = (column.values for column in result.dispatch.columns if column.name == name)
    return np.array(values)


def example_files(name, days=1):
    """An example's study text, and its other files."""
    files = hotwell_models.example(name, days)
    return files.pop("study.yaml").decode(), files


def benchmark_files(series):
    path = BENCHMARK_DATA / f"{series}.csv"
    if not path.exists():
        pytest.skip("the benchmark series are not part of the project")
    return {"series.csv": path.read_bytes()}
