"""What becomes of a job, and of its processes, when something is stopped or dies."""

import os
import signal

import pytest
from running import BOILER_COST, eventually, hotwell, is_gone, serving, solvers_of, wait_for_design

from hotwell import Client, ServiceError
from hotwell_proto.v1.result_pb2 import LIMIT_INTERRUPTED, LIMIT_TIME, STATUS_FEASIBLE, STATUS_UNKNOWN
from hotwell_proto.v1.service_pb2 import JOB_STATE_CANCELLED, JOB_STATE_FAILED, JOB_STATE_FINISHED


def test_cancel_keeps_the_best_design_and_frees_the_worker(server, client, boiler, endless):
    running, queued, last = client.submit(*endless), client.submit(boiler), client.submit(boiler)
    assert client.cancel(queued.id).state == JOB_STATE_CANCELLED
    never_started = client.result(queued.id)
    assert (never_started.status, never_started.limit) == (STATUS_UNKNOWN, LIMIT_INTERRUPTED)

    wait_for_design(client, running.id)
    solver = solvers_of(server.process)[0]
    assert client.cancel(running.id).state == JOB_STATE_CANCELLED
    assert is_gone(solver)
    result = client.result(running.id)
    assert (result.status, result.limit) == (STATUS_FEASIBLE, LIMIT_INTERRUPTED)
    assert result.dispatch.columns

    assert client.result(last.id).objective == pytest.approx(BOILER_COST)
    assert client.cancel(last.id).state == JOB_STATE_FINISHED


def test_a_solver_that_hangs_is_killed_after_the_time_limit(server, client, endless):
    bundle, options = endless
    options.time_limit_s = 8
    job = client.submit(bundle, options)
    wait_for_design(client, job.id)
    solver = solvers_of(server.process)[0]
    solver.suspend()
    assert client.job(job.id).progress.stage == "co2"
    result = client.result(job.id)
    assert (result.status, result.limit) == (STATUS_FEASIBLE, LIMIT_TIME)
    assert result.elapsed_s > 8
    assert is_gone(solver)


@pytest.mark.parametrize(("death", "reason"), [(signal.SIGKILL, "memory"), (signal.SIGSEGV, "Segmentation fault")])
def test_a_dead_solver_fails_its_job_with_the_reason(server, client, endless, death, reason):
    job = client.submit(*endless)
    solvers_of(server.process)[0].send_signal(death)
    with pytest.raises(ServiceError, match=reason) as caught:
        client.result(job.id)
    assert caught.value.code == "INTERNAL"
    assert client.job(job.id).state == JOB_STATE_FAILED
    assert reason in client.job(job.id).error


def test_a_job_survives_the_death_of_the_idle_solver(server, client, boiler):
    for solver in solvers_of(server.process):
        solver.kill()
        assert eventually(lambda solver=solver: is_gone(solver))
    assert client.solve(boiler).objective == pytest.approx(BOILER_COST)


def test_a_solve_is_cancelled_when_its_caller_goes_away(client, endless):
    def leave(event):
        raise LookupError(event.job_id)

    with pytest.raises(LookupError) as caught:
        client.solve(*endless, on_event=leave)
    assert eventually(lambda: client.job(caught.value.args[0]).state == JOB_STATE_CANCELLED)


def test_a_killed_service_leaves_no_process_or_file(endless, tmp_path):
    with serving(env=os.environ | {"TMPDIR": str(tmp_path)}) as server, Client(server.address) as client:
        wait_for_design(client, client.submit(*endless).id)
        descendants = server.process.children(recursive=True)
        assert solvers_of(server.process)
        assert list(tmp_path.iterdir())
        server.process.kill()
        assert eventually(lambda: all(map(is_gone, descendants)))
        assert not list(tmp_path.iterdir())


def test_a_shutdown_hands_a_waiting_caller_the_best_design(endless):
    with serving() as server, Client(server.address) as client:

        def stop_at_first_design(event):
            if event.progress.HasField("incumbent"):
                server.process.terminate()

        result = client.solve(*endless, on_event=stop_at_first_design)
        assert (result.status, result.limit) == (STATUS_FEASIBLE, LIMIT_INTERRUPTED)
        assert eventually(lambda: is_gone(server.process))


def test_a_port_in_use_is_refused(server):
    second = hotwell("serve", "--listen", server.address)
    assert second.returncode == 1
    assert "in use" in second.stderr
