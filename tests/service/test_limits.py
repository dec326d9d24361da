"""The bounds on what a service holds, and on where it listens."""

import asyncio

import pytest
from google.rpc import code_pb2
from google.rpc.error_details_pb2 import BadRequest

from hotwell_models import Fault
from hotwell_proto.v1.result_pb2 import Progress, Result
from hotwell_proto.v1.service_pb2 import SubmitJobRequest
from hotwell_service import _jobs
from hotwell_service._address import AddressError, check_address
from hotwell_service._status import CallError, bad_request


@pytest.mark.parametrize("address", ["0.0.0.0:50051", "[::]:50051", "192.0.2.1:50051", "localhost.example:50051"])
def test_listening_beyond_loopback_needs_the_flag(address):
    for local in ("127.0.0.1:0", "localhost:50051", "[::1]:50051"):
        check_address(local, allow_remote=False)
    check_address(address, allow_remote=True)
    with pytest.raises(AddressError, match="--allow-insecure-remote"):
        check_address(address, allow_remote=False)


def test_a_full_queue_refuses_jobs_until_one_ends():
    store = _jobs.JobStore()
    records = [store.add(SubmitJobRequest()) for _ in range(_jobs.MAX_OPEN_JOBS)]
    with pytest.raises(CallError) as caught:
        store.add(SubmitJobRequest())
    assert caught.value.status.code == code_pb2.RESOURCE_EXHAUSTED
    records[0].finish(Result())
    assert store.add(SubmitJobRequest()) is store.newest_first()[0]


def test_the_oldest_results_are_forgotten_and_open_jobs_never(monkeypatch):
    monkeypatch.setattr(_jobs, "MAX_RESULTS_BYTES", 250)
    store = _jobs.JobStore()
    still_open, *ended = [store.add(SubmitJobRequest()) for _ in range(4)]
    for record in ended:
        record.finish(Result(detail="x" * 100))
    store.forget_oldest()
    assert store.newest_first() == [ended[2], ended[1], still_open]


def test_a_late_watcher_gets_the_newest_events_under_their_own_numbers():
    record = _jobs.JobStore().add(SubmitJobRequest())
    for _ in range(_jobs.MAX_EVENTS_PER_JOB):
        record.report(Progress())
    record.finish(Result())

    async def numbers():
        return [event.number async for event in record.events()]

    assert asyncio.run(numbers()) == list(range(3, _jobs.MAX_EVENTS_PER_JOB + 3))


def test_long_faults_are_cut_to_fit_a_default_trailer():
    status = bad_request([Fault("name", "é" * 5000)] * 50)
    details = BadRequest()
    status.details[0].Unpack(details)
    percent_encoded_bytes, base64_bytes = 3 * len(status.message.encode()), status.ByteSize() * 4 / 3
    assert percent_encoded_bytes + base64_bytes < 8000
    assert details.field_violations[-1].description == "48 more not listed"
