"""The wire API, through a bare stub with gRPC's default limits, as a client in another language sees it."""

import datetime

import grpc
import pytest
from google.rpc.error_details_pb2 import BadRequest
from google.rpc.status_pb2 import Status
from running import BOILER_COST

from hotwell_proto.v1 import service_pb2 as pb
from hotwell_proto.v1.result_pb2 import STATUS_OPTIMAL, Result
from hotwell_proto.v1.service_pb2_grpc import HotwellServiceStub
from hotwell_proto.v1.study_pb2 import SolveOptions

DEFAULT_LIMIT_BYTES = 4 * 2**20


@pytest.fixture
def stub(server):
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        yield HotwellServiceStub(channel)


def refusal(call, request):
    """The status code of a call that must fail, and its field violations."""
    with pytest.raises(grpc.RpcError) as caught:
        call(request)
    status = Status.FromString(dict(caught.value.trailing_metadata())["grpc-status-details-bin"])
    bad_request = BadRequest()
    for detail in status.details:
        detail.Unpack(bad_request)
    return caught.value.code(), {fault.field: fault.description for fault in bad_request.field_violations}


def test_solve_streams_numbered_events_then_the_result(stub, boiler):
    responses = list(stub.Solve(pb.SolveRequest(study=boiler.study, files=boiler.files)))
    events = [response.event for response in responses[:-1]]
    assert [event.number for event in events] == list(range(1, len(events) + 1))
    assert [event.state for event in (*events[:2], events[-1])] == [
        pb.JOB_STATE_QUEUED,
        pb.JOB_STATE_RUNNING,
        pb.JOB_STATE_FINISHED,
    ]
    assert events[-2].progress.stage == "cost"
    result = Result.FromString(responses[-1].chunk.data)
    assert result.status == STATUS_OPTIMAL
    assert result.objective == pytest.approx(BOILER_COST)

    resumed = stub.WatchJob(pb.WatchJobRequest(job_id=events[0].job_id, after_event=2))
    assert [response.event for response in resumed] == events[2:]
    assert not list(stub.WatchJob(pb.WatchJobRequest(job_id=events[0].job_id, after_event=len(events) + 5)))


def test_a_request_and_a_result_may_exceed_the_default_message_limit(stub, boiler):
    """A 5-minute leap year."""
    start = datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)
    rows = (f"{(start + datetime.timedelta(minutes=5 * step)).isoformat()},{20:.15f}\n" for step in range(105_408))
    series = ("time,heat_kw\n" + "".join(rows)).encode()
    assert len(series) > DEFAULT_LIMIT_BYTES
    responses = stub.Solve(pb.SolveRequest(study=boiler.study, files={"series.csv": series}))
    content = b"".join(response.chunk.data for response in responses)
    assert len(content) > DEFAULT_LIMIT_BYTES
    result = Result.FromString(content)
    assert len(result.dispatch.times) == 105_408
    assert result.objective == pytest.approx(8760 + 200)


def test_validate_says_how_a_study_was_read(stub, boiler):
    checked = stub.ValidateStudy(pb.ValidateStudyRequest(study=boiler.study, files=boiler.files))
    assert (checked.steps, checked.step_minutes) == (3, 60)


def test_bad_input_names_its_field_and_makes_no_job(stub, boiler):
    jobs_before = stub.ListJobs(pb.ListJobsRequest())
    options = SolveOptions(gap=2)
    code, faults = refusal(stub.SubmitJob, pb.SubmitJobRequest(study=boiler.study, files=boiler.files, options=options))
    assert (code, list(faults)) == (grpc.StatusCode.INVALID_ARGUMENT, ["options.gap"])
    boiler.study.equipment[1].boiler.efficiency = 80
    code, faults = refusal(stub.SubmitJob, pb.SubmitJobRequest(study=boiler.study, files=boiler.files))
    assert (code, list(faults)) == (grpc.StatusCode.INVALID_ARGUMENT, ["study.equipment[1].boiler.efficiency"])
    assert stub.ListJobs(pb.ListJobsRequest()) == jobs_before


def test_an_empty_request_is_bad_input(stub):
    code, faults = refusal(lambda request: list(stub.Solve(request)), pb.SolveRequest())
    assert code == grpc.StatusCode.INVALID_ARGUMENT
    assert "study.equipment" in faults


def test_hundreds_of_faults_still_fit_in_the_trailer(stub, boiler):
    for _ in range(90):
        boiler.study.equipment.add().chp.min_load = 2
    code, faults = refusal(stub.ValidateStudy, pb.ValidateStudyRequest(study=boiler.study, files=boiler.files))
    assert code == grpc.StatusCode.INVALID_ARGUMENT
    assert len(faults) > 5


def test_the_service_does_not_open_a_path_that_a_study_names(stub, boiler, tmp_path):
    boiler.study.demands[0].power_kw.file = str(tmp_path / "series.csv")
    code, faults = refusal(stub.ValidateStudy, pb.ValidateStudyRequest(study=boiler.study))
    assert code == grpc.StatusCode.INVALID_ARGUMENT
    assert "did not come with the study" in "".join(faults.values())


def test_unreadable_output_names_its_field(stub, boiler):
    request = pb.VerifyDesignRequest(study=boiler.study, files=boiler.files, summary_json=b"{")
    assert list(refusal(stub.VerifyDesign, request)[1]) == ["summary_json"]


def test_an_unknown_job_is_not_found(stub):
    for call, request in (
        (stub.GetJob, pb.GetJobRequest(job_id="none")),
        (stub.CancelJob, pb.CancelJobRequest(job_id="none")),
        (lambda request: list(stub.WatchJob(request)), pb.WatchJobRequest(job_id="none")),
        (lambda request: list(stub.GetResult(request)), pb.GetResultRequest(job_id="none")),
    ):
        assert refusal(call, request)[0] == grpc.StatusCode.NOT_FOUND


def test_jobs_queue_and_are_listed_in_pages_newest_first(stub, client, boiler, endless):
    ids = [client.submit(*endless).id, client.submit(boiler).id, client.submit(boiler).id]
    first = stub.ListJobs(pb.ListJobsRequest(page_size=2))
    second = stub.ListJobs(pb.ListJobsRequest(page_size=1, page_token=first.next_page_token))
    jobs = [*first.jobs, *second.jobs]
    assert [job.id for job in jobs] == ids[::-1]
    assert [job.state for job in jobs] == [pb.JOB_STATE_QUEUED, pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING]
    assert list(refusal(stub.ListJobs, pb.ListJobsRequest(page_token="next"))[1]) == ["page_token"]
    code, _ = refusal(lambda request: list(stub.GetResult(request)), pb.GetResultRequest(job_id=ids[0]))
    assert code == grpc.StatusCode.FAILED_PRECONDITION
