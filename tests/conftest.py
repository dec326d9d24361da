"""Fixtures that the tests of the service and of the client share."""

import pytest
from running import hotwell as run_hotwell
from running import serving, write_study

import hotwell


@pytest.fixture(scope="session")
def server():
    """A `hotwell serve` with one worker, so that a second job has to queue."""
    with serving("--workers", "1") as running:
        yield running


@pytest.fixture
def client(server):
    with hotwell.Client(server.address) as connected:
        yield connected
        for job in connected.jobs():
            connected.cancel(job.id)


@pytest.fixture
def served(server):
    """Runs a command on the shared server, which saves starting one."""
    return lambda *arguments: run_hotwell(*arguments, "--server", server.address)


@pytest.fixture
def boiler_file(tmp_path):
    return write_study(tmp_path)


@pytest.fixture
def boiler(boiler_file):
    return hotwell.load_study(boiler_file)


@pytest.fixture(scope="session")
def endless_file(server, tmp_path_factory):
    """A nonlinear study that soon has a design, and at a gap of 0 runs far longer than any test."""
    directory = tmp_path_factory.mktemp("endless")
    with hotwell.Client(server.address) as connected:
        for name, content in connected.example("housing", days=3).items():
            (directory / name).write_bytes(content)
    return directory / "study.yaml"


@pytest.fixture
def endless(endless_file):
    """The arguments of a solve that has to be stopped."""
    return hotwell.load_study(endless_file), hotwell.SolveOptions(minimize="co2", gap=0)
