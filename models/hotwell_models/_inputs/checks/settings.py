"""Sizes and efficiencies that contradict each other or physics."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._errors import Fault
from hotwell_models._inputs.curves import extreme_loads, part_load_factor
from hotwell_models._inputs.walk import equipment_in, size_field
from hotwell_proto.v1 import study_pb2

# Above 1, because condensing the exhaust recovers heat that a fuel's lower heating value leaves out.
MOST_TOTAL_EFFICIENCY = 1.15
# Above 0, so that rounding cannot pass a curve that touches zero.
LEAST_FACTOR = 1e-9
MOST_STEPS_OF_A_LEAST_TIME = 48


def check_size_ranges(study: study_pb2.Study) -> Iterator[Fault]:
    for path, name, spec in equipment_in(study):
        if field := size_field(spec):
            size = getattr(spec, field)
            if size.HasField("fixed") and (size.HasField("min") or size.HasField("max")):
                yield Fault(f"{path}.{field}", f'equipment "{name}": give fixed, or min and max, not both.')
            elif size.HasField("max") and size.min > size.max:
                yield Fault(f"{path}.{field}", f'equipment "{name}": min ({size.min:g}) is above max ({size.max:g}).')


def check_part_load_form(study: study_pb2.Study) -> Iterator[Fault]:
    for path, name, chp in equipment_in(study, "chp"):
        if problem := _form_problem(chp):
            yield Fault(f"{path}.part_load", f'equipment "{name}": {problem}.')


def check_part_load_is_positive(study: study_pb2.Study) -> Iterator[Fault]:
    for path, name, _, loads, factors in _curves(study):
        if not factors.min() > LEAST_FACTOR:
            yield Fault(
                f"{path}.part_load",
                f'equipment "{name}": the factor is {factors.min():.4g} at load {loads[factors.argmin()]:.4g}, '
                "but must be above 0 from min_load to 1. Coefficients are in rising powers of the load.",
            )


def check_total_efficiency(study: study_pb2.Study) -> Iterator[Fault]:
    for path, name, chp, loads, factors in _curves(study):
        electric = chp.electric_efficiency * factors.max()
        if electric > 1 or electric + chp.thermal_efficiency > MOST_TOTAL_EFFICIENCY + 1e-12:
            yield Fault(
                f"{path}.electric_efficiency",
                f'equipment "{name}": at load {loads[factors.argmax()]:.4g}, 1 kWh of fuel gives {electric:.4g} kWh '
                f"of power and {chp.thermal_efficiency:g} kWh of heat. Power cannot be above 1, nor the two above "
                f"{MOST_TOTAL_EFFICIENCY:g}.",
            )


def check_stopping(study: study_pb2.Study) -> Iterator[Fault]:
    for path, name, chp in equipment_in(study, "chp"):
        for field in ("cost_per_start", "min_up_h", "min_down_h"):
            if getattr(chp, field) and not chp.may_stop:
                yield Fault(f"{path}.{field}", f'equipment "{name}": {field} needs may_stop: true.')


def check_least_times(study: study_pb2.Study, step_minutes: float) -> Iterator[Fault]:
    """The rows for a least time span all its steps, so their size grows with it."""
    most_h = MOST_STEPS_OF_A_LEAST_TIME * step_minutes / 60
    for path, name, chp in equipment_in(study, "chp"):
        for field in ("min_up_h", "min_down_h"):
            if getattr(chp, field) > most_h:
                limit = f"{MOST_STEPS_OF_A_LEAST_TIME} steps, which is {most_h:g} h here"
                yield Fault(f"{path}.{field}", f'equipment "{name}": {field} can be at most {limit}.')


def _form_problem(chp: study_pb2.Chp) -> str | None:
    loads = [point.load for point in chp.part_load.table]
    if not loads:
        return None
    if chp.part_load.polynomial:
        return "give a polynomial or a table, not both"
    if any(later <= earlier for earlier, later in pairwise(loads)):
        return "the loads of the table must rise"
    if loads[0] > chp.min_load or loads[-1] < 1:
        return f"the table covers loads {loads[0]:g} to {loads[-1]:g}, but must cover min_load ({chp.min_load:g}) to 1"
    return None


def _curves(study: study_pb2.Study) -> Iterator[tuple[str, str, study_pb2.Chp, Array, Array]]:
    """Each well-formed curve, with the loads where it may be least or greatest and its factors there."""
    for path, name, chp in equipment_in(study, "chp"):
        if not _form_problem(chp):
            loads = extreme_loads(chp.part_load, chp.min_load)
            with np.errstate(over="ignore", invalid="ignore"):
                factors = part_load_factor(chp.part_load, loads)
            yield path, name, chp, loads, factors


CHECKS = (check_stopping, check_size_ranges, check_part_load_form, check_part_load_is_positive, check_total_efficiency)
