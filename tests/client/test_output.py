"""summary.json and dispatch.csv."""

import csv
import json
import math

import pytest

from hotwell import ServiceError, write_result
from hotwell_proto.v1.result_pb2 import STATUS_FEASIBLE, STATUS_INFEASIBLE, Column, Dispatch, Result
from hotwell_proto.v1.study_pb2 import NORM_L2

AWKWARD_NUMBERS = [0.1 + 0.2, 1 / 3, 5e-324, 1.7976931348623157e308]


def design(**dispatch):
    result = Result(
        format_version=1,
        status=STATUS_FEASIBLE,
        objectives={"cost": 1 / 3},
        sizes={"boiler": 2 / 3, "solar": 0},
        dispatch=Dispatch(step_minutes=60, columns=[Column(name="boiler.heat_kw", values=AWKWARD_NUMBERS)], **dispatch),
    )
    result.breakdowns["cost"].terms["boiler.investment"] = 1 / 3
    return result


def compromise():
    result = design()
    result.compromise.norm = NORM_L2
    result.compromise.utopia["cost"], result.compromise.nadir["cost"] = 1, 2
    result.compromise.distance = 0.5
    result.compromise.anchors["cost"].CopyFrom(design())
    return result


def read_summary(directory):
    return json.loads((directory / "summary.json").read_text())


def read_dispatch(directory):
    return list(csv.DictReader((directory / "dispatch.csv").read_text().splitlines()))


def test_numbers_read_back_unchanged_and_what_is_unproven_is_null(tmp_path):
    result = design()
    result.bound = -math.inf
    write_result(result, tmp_path)
    summary = read_summary(tmp_path)
    assert (summary["format_version"], summary["status"]) == (1, "feasible")
    assert summary["bound"] is summary["gap"] is summary["limit"] is None
    assert summary["objectives"] == {"cost": 1 / 3}
    assert summary["sizes"] == {"boiler": 2 / 3, "solar": 0}
    assert summary["breakdown"] == {"cost": {"boiler.investment": 1 / 3}}
    assert "utopia" not in summary
    assert [float(row["boiler.heat_kw"]) for row in read_dispatch(tmp_path)] == AWKWARD_NUMBERS
    assert list(read_dispatch(tmp_path)[0]) == ["boiler.heat_kw"]


def test_times_come_first(tmp_path):
    write_result(design(times=[f"2024-01-01T0{hour}:00:00" for hour in range(4)]), tmp_path)
    assert next(iter(read_dispatch(tmp_path)[1].items())) == ("time", "2024-01-01T01:00:00")


def test_a_compromise_has_its_keys_at_the_top_and_its_anchors_in_directories(tmp_path):
    write_result(compromise(), tmp_path)
    summary = read_summary(tmp_path)
    assert (summary["norm"], summary["utopia"], summary["nadir"]) == ("l2", {"cost": 1}, {"cost": 2})
    assert (summary["distance"], summary["distance_bound"]) == (0.5, None)
    assert summary["anchors"] == {"cost": read_summary(tmp_path / "anchors" / "cost")}
    assert len(read_dispatch(tmp_path / "anchors" / "cost")) == 4


def test_a_rerun_leaves_nothing_stale_and_keeps_the_users_files(tmp_path):
    write_result(compromise(), tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    write_result(Result(status=STATUS_INFEASIBLE), tmp_path)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["notes.txt", "summary.json"]
    assert read_summary(tmp_path)["status"] == "infeasible"


def test_an_anchors_name_cannot_lead_out_of_the_directory(tmp_path):
    result = design()
    result.compromise.anchors["../../elsewhere"].CopyFrom(design())
    with pytest.raises(ServiceError, match="elsewhere"):
        write_result(result, tmp_path / "out")
    assert not (tmp_path / "elsewhere").exists()
