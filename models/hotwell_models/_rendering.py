"""Hands a result to the report that was asked for. The result comes from a caller, so it may be damaged."""

from collections.abc import Iterable, Iterator

from hotwell_models._design import RESULT_FORMAT_VERSION
from hotwell_models._errors import Fault, InputError
from hotwell_proto.v1 import result_pb2, service_pb2

MAX_STEP_MINUTES = 60


def render(result: result_pb2.Result, format: int) -> bytes:
    _refuse(_faults(result, format))
    try:
        if format == service_pb2.REPORT_FORMAT_XLSX:
            from hotwell_models._report.workbook import render_workbook

            return render_workbook(result)
        from hotwell_models._report.page import render_page

        return render_page(result)
    except Exception:
        # Only now: a study that later rules would refuse must still get its report if it can.
        _refuse(_study_faults(result))
        raise


def _faults(result: result_pb2.Result, format: int) -> Iterator[Fault]:
    if format not in service_pb2.ReportFormat.values():
        yield Fault("format", f"there is no format {format}.")
    if result.format_version != RESULT_FORMAT_VERSION:
        yield Fault(
            "result.format_version", f"format_version is {result.format_version}, and not {RESULT_FORMAT_VERSION}."
        )
    if result.objectives and not result.minimized:
        yield Fault("result.minimized", "minimized is missing.")
    dispatch = result.dispatch
    if len({len(column.values) for column in dispatch.columns} | ({len(dispatch.times)} - {0})) > 1:
        yield Fault("result.dispatch", "the columns and times of the dispatch differ in length.")
    if dispatch.columns and not 0 < dispatch.step_minutes <= MAX_STEP_MINUTES:
        yield Fault("result.dispatch.step_minutes", f"step_minutes must be above 0 and at most {MAX_STEP_MINUTES}.")


def _study_faults(result: result_pb2.Result) -> Iterator[Fault]:
    from hotwell_models._inputs.checks import schema, wiring

    study = result.study
    if study.demands or study.equipment:
        faults = list(schema.check_field_rules(study)) or [fault for check in wiring.CHECKS for fault in check(study)]
        for fault in faults:
            yield Fault(f"result.study.{fault.field}", f"its study is damaged at {fault.field}: {fault.message}")


def _refuse(faults: Iterable[Fault]) -> None:
    if found := list(faults):
        raise InputError(found)
