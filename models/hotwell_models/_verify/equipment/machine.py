"""What machines with a size in kW have in common."""

from hotwell_models._arrays import Array
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.rules import mean_flow


def check_output(ledger: Ledger, name: str, quantity: str, output_kw: Array, upkeep_per_kwh: float) -> None:
    """The output lies between 0 and the size, and its upkeep is paid."""
    size_kw = ledger.size(name)
    ledger.rules.not_negative(f"{name}.{quantity}", output_kw, mean_flow(output_kw))
    problem = f"{quantity} is {{0}}, above its size of {{1}} kW"
    ledger.rules.at_most(f"{name}.capacity", output_kw, size_kw, size_kw, problem)
    ledger.add_running("cost", f"{name}.upkeep", output_kw * upkeep_per_kwh)
