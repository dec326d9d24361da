"""The blocking and the asyncio client."""

import asyncio
import inspect
import os
import re
import socket
import stat
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from running import BOILER_COST, TIMEOUT_S

from hotwell import AsyncClient, Client, InputError, ServiceError, SolveOptions, write_result
from hotwell_proto.v1.service_pb2 import JOB_STATE_CANCELLED, JOB_STATE_FINISHED
from hotwell_proto.v1.study_pb2 import ENGINE_AUTO

ROOT = Path(__file__).parents[2]


def run_python(code, cwd=None):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_S, cwd=cwd, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_both_clients_have_the_same_calls():
    def calls(client):
        members = inspect.getmembers(client, inspect.isfunction)
        return {name: list(inspect.signature(call).parameters) for name, call in members if not name.startswith("_")}

    assert calls(AsyncClient) == calls(Client)


def test_every_call_of_the_asyncio_client(server, boiler, tmp_path):
    async def session():
        async with AsyncClient(server.address) as client:
            assert (await client.validate(boiler)).steps == 3
            job = await client.submit(boiler)
            result = await client.result(job.id)
            assert result.objective == pytest.approx(BOILER_COST)
            assert [event async for event in client.watch(job.id)][-1].state == JOB_STATE_FINISHED
            assert await client.job(job.id) == await client.cancel(job.id) == (await client.jobs())[0]
            write_result(result, tmp_path)
            saved = [(tmp_path / name).read_bytes() for name in ("summary.json", "dispatch.csv")]
            assert (await client.verify(boiler, *saved)).passed
            assert (await client.engines())[0].engine == ENGINE_AUTO
            name = (await client.examples())[0].name
            assert set(await client.example(name, days=1)) == {"study.yaml", "series.csv"}
            with pytest.raises(InputError, match=r"options\.minimize"):
                await client.solve(boiler, SolveOptions(minimize="noise"))

    asyncio.run(session())


def test_cancelling_the_task_cancels_the_job(server, endless):
    async def session():
        async with AsyncClient(server.address) as client:
            events = asyncio.Queue()
            task = asyncio.create_task(client.solve(*endless, on_event=events.put_nowait))
            job_id = (await events.get()).job_id
            task.cancel()
            return [event.state async for event in client.watch(job_id)]

    assert asyncio.run(asyncio.wait_for(session(), 30))[-1] == JOB_STATE_CANCELLED


def test_the_private_service_is_closed_to_other_users_and_cleans_up():
    with Client() as client:
        assert client.jobs() == []
        directory = Path(client._embedded.address().removeprefix("unix:")).parent
        assert (stat.S_IMODE(directory.stat().st_mode), directory.stat().st_uid) == (0o700, os.getuid())
    assert not directory.exists()
    with pytest.raises(ServiceError, match="closed"):
        client.jobs()


def test_a_server_that_is_not_there_is_named():
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{not_listening.getsockname()[1]}"
        with Client(address) as client, pytest.raises(ServiceError, match=f"no answer from {address}") as caught:
            client.engines()
    assert caught.value.code == "UNAVAILABLE"


def test_the_client_stays_thin_and_the_command_starts_without_grpc():
    loaded = run_python("import sys, hotwell._cli.main; print(*sys.modules)").split()
    assert not {"grpc", "google.protobuf", "yaml", "rich"} & set(loaded)
    loaded = run_python("import sys; from hotwell import *; import hotwell._cli.solve; print(*sys.modules)").split()
    assert not {"hotwell_models", "hotwell_service", "numpy", "protovalidate", "buf"} & set(loaded)


@pytest.mark.parametrize("own_copy_first", [True, False])
def test_the_stubs_get_along_with_a_programs_own_copy_of_protovalidates_schema(own_copy_first):
    steps = [
        "descriptor_pool.Default().AddSerializedFile(protovalidate.ViolationPb.desc().file.proto.to_binary())",
        "from hotwell_proto.v1.study_pb2 import Size",
    ]
    code = [
        "import protovalidate",
        "from google.protobuf import descriptor_pb2, descriptor_pool, duration_pb2, field_mask_pb2, timestamp_pb2",
        *(steps if own_copy_first else reversed(steps)),
        "print(len(protovalidate.collect_violations(Size(min=-1))))",
    ]
    assert run_python("\n".join(code)) == "1\n"


def test_the_thin_distribution_agrees_with_the_full_one():
    full, thin = (
        tomllib.loads((ROOT / path / "pyproject.toml").read_text())["project"] for path in (".", "clients/python")
    )
    assert (thin["version"], thin["scripts"]) == (full["version"], full["scripts"])
    assert set(thin["dependencies"]) < set(full["dependencies"])


def test_the_python_in_the_api_page_runs(tmp_path):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL)
    assert run_python("\n".join(snippets), cwd=tmp_path).count("STATUS_OPTIMAL") == len(snippets)
