"""Jobs, their events and their results, kept in memory within fixed bounds."""

import asyncio
import collections
import itertools
import uuid
from collections.abc import AsyncIterator

from google.rpc import code_pb2
from google.rpc.status_pb2 import Status

from hotwell_proto.v1 import service_pb2 as pb
from hotwell_proto.v1.result_pb2 import LIMIT_INTERRUPTED, Progress, Result
from hotwell_proto.v1.study_pb2 import SolveOptions
from hotwell_service._status import CallError, failure

MAX_OPEN_JOBS = 1000
MAX_ENDED_JOBS = 1000
MAX_REQUESTS_BYTES = 2**30
MAX_RESULTS_BYTES = 2**30
MAX_EVENTS_PER_JOB = 1000


class JobRecord:
    """All that is known of one job."""

    def __init__(self, number: int, request: pb.SubmitJobRequest) -> None:
        self.number = number
        self.job = pb.Job(id=uuid.uuid4().hex, study_name=request.study.name)
        self.job.create_time.GetCurrentTime()
        self.options = SolveOptions()
        self.options.CopyFrom(request.options)  # A reference would keep the request's files alive.
        self.request = request.SerializeToString()
        self.result = b""
        self.failure: Status | None = None
        self.ended = asyncio.Event()
        self._events: collections.deque[pb.Event] = collections.deque(maxlen=MAX_EVENTS_PER_JOB)
        self._event_count = 0
        self._next_event = asyncio.Event()
        self._publish(pb.JOB_STATE_QUEUED)

    def start(self) -> None:
        self._publish(pb.JOB_STATE_RUNNING)

    def report(self, progress: Progress) -> None:
        self.job.progress.CopyFrom(progress)
        self._publish(pb.JOB_STATE_RUNNING, progress)

    def finish(self, result: Result) -> None:
        self.result = result.SerializeToString()
        self.job.status = result.status
        self._end(pb.JOB_STATE_CANCELLED if result.limit == LIMIT_INTERRUPTED else pb.JOB_STATE_FINISHED)

    def fail(self, status: Status) -> None:
        self.failure = status
        self.job.error = status.message
        self._end(pb.JOB_STATE_FAILED)

    async def events(self, after: int = 0) -> AsyncIterator[pb.Event]:
        """Each watcher reads at its own pace, so a slow one holds up nobody."""
        while True:
            if unseen := min(max(self._event_count - after, 0), len(self._events)):
                event = self._events[-unseen]
                after = event.number
                yield event
            elif self.ended.is_set():
                return
            else:
                await self._next_event.wait()

    def _end(self, state: pb.JobState.ValueType) -> None:
        self.request = b""
        self.job.end_time.GetCurrentTime()
        self._publish(state)
        self.ended.set()

    def _publish(self, state: pb.JobState.ValueType, progress: Progress | None = None) -> None:
        self.job.state = state
        self._event_count += 1
        self._events.append(pb.Event(job_id=self.job.id, number=self._event_count, state=state, progress=progress))
        self._next_event.set()
        self._next_event = asyncio.Event()


class JobStore:
    """Refuses jobs when too many are open, and forgets the oldest that have ended."""

    def __init__(self) -> None:
        self._records: dict[str, JobRecord] = {}
        self._numbers = itertools.count(1)

    def add(self, request: pb.SubmitJobRequest) -> JobRecord:
        record = JobRecord(next(self._numbers), request)
        still_open = [record, *(other for other in self._records.values() if not other.ended.is_set())]
        if len(still_open) > MAX_OPEN_JOBS or sum(len(other.request) for other in still_open) > MAX_REQUESTS_BYTES:
            raise CallError(failure(code_pb2.RESOURCE_EXHAUSTED, "the queue is full; try again when a job has ended"))
        self._records[record.job.id] = record
        return record

    def get(self, job_id: str) -> JobRecord:
        if job_id not in self._records:
            raise CallError(failure(code_pb2.NOT_FOUND, f'there is no job "{job_id}"'))
        return self._records[job_id]

    def newest_first(self) -> list[JobRecord]:
        return list(reversed(self._records.values()))

    def forget_oldest(self) -> None:
        ended = [record for record in self._records.values() if record.ended.is_set()]
        ended.sort(key=lambda record: record.job.end_time.ToNanoseconds(), reverse=True)
        kept_bytes = 0
        for newer, record in enumerate(ended):
            kept_bytes += len(record.result)
            if newer >= MAX_ENDED_JOBS or (newer and kept_bytes > MAX_RESULTS_BYTES):
                del self._records[record.job.id]
