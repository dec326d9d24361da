"""Couenne on the model in one piece. It takes options only from a file, and tells its bound only in its log."""

import math
import re
import subprocess
import tempfile
from pathlib import Path

from hotwell_models._engines.catalogue import find_couenne
from hotwell_models._engines.ledger import Ledger
from hotwell_models._engines.monolith import accept, prepare
from hotwell_models._errors import EngineError

_SECONDS_TO_FINISH = 2.0
_INFEASIBLE_CODES = range(200, 300)
_NUMBER = r"(-?(?:inf|\d+\.?\d*(?:e[-+]?\d+)?))"


def minimize(ledger: Ledger, every_choice: bool = False) -> None:
    """Search until the gap is reached or time is up. Couenne explores every choice in any case."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not (prepared := prepare(ledger, folder / "plant.nl")):
            return
        monolith, scout = prepared
        (folder / "plant.col").unlink()  # Couenne's reader of labels aborts on some files
        ledger.on_change(ledger, "running Couenne")
        log = _run(folder, ledger.gap, ledger.seconds_left - _SECONDS_TO_FINISH)
        solution = folder / "plant.sol"
        code, values = read_solution(solution.read_text()) if solution.exists() else (None, [])
    if code is not None and code in _INFEASIBLE_CODES:
        # Couenne's word for it is not reliable, so only the structured engine's proof counts.
        ledger.prove(math.inf if scout.proven == math.inf else -math.inf, "Couenne found no design")
        return
    if values:
        accept(ledger, monolith.point(dict(zip(monolith.labels, values, strict=True))), thoroughly=True)
    ledger.prove(read_bound(log), "Couenne has ended")


def read_bound(log: str) -> float:
    """The last bound in a log, less what its six digits and Couenne's cutoff may hide."""
    found = re.findall(rf"^Lower bound:\s+{_NUMBER}", log, re.MULTILINE) or re.findall(rf"best possible {_NUMBER}", log)
    bound = float(found[-1]) if found else -math.inf
    return bound - 5e-6 * abs(bound) - 1e-5 if abs(bound) < 1e20 else -math.inf


def read_solution(text: str) -> tuple[int | None, list[float]]:
    """The result code and the variables' values in an AMPL .sol file."""
    match = re.search(r"^Options\n(.*?)^objno \d+ (\d+)", text, re.MULTILINE | re.DOTALL)
    if not match:
        return None, []
    numbers = match[1].split()
    # After the options come four counts: constraints, duals written, variables, and values written.
    count = int(numbers[int(numbers[0]) + 4])
    return int(match[2]), [float(number) for number in numbers[len(numbers) - count :]]


def _run(folder: Path, gap: float, seconds: float) -> str:
    options = {"allowable_fraction_gap": gap} | ({"time_limit": max(0.9 * seconds, 0.1)} if seconds < math.inf else {})
    (folder / "couenne.opt").write_text("".join(f"{name} {value}\n" for name, value in options.items()))
    command = [str(find_couenne()), "plant.nl", "-AMPL"]
    timeout = max(seconds, 0.0) + _SECONDS_TO_FINISH if seconds < math.inf else None
    with (folder / "log").open("w+", errors="replace") as log:
        try:
            ended = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, timeout=timeout
            )
        except subprocess.TimeoutExpired:
            ended = None
        except OSError as error:
            raise EngineError(f"cannot run {command[0]}: {error.strerror}") from error
        log.seek(0)
        text = log.read()
    if ended and ended.returncode:
        last_words = " ".join(text.strip().splitlines()[-2:])
        raise EngineError(f"Couenne ended with code {ended.returncode} ({last_words}); use the engine auto")
    return text
