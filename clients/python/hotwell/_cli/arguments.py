"""The command line's grammar."""

import argparse
import re
from pathlib import Path

MAX_COUNT = 2**31


def build_parser() -> argparse.ArgumentParser:
    # No abbreviations: a flag added later must not break a script that relied on one.
    parser = argparse.ArgumentParser(
        prog="hotwell",
        description="Designs energy plants, with a proven bound on how much better any design could be.",
        epilog="Start with: hotwell example housing site --days 7 && hotwell solve site/study.yaml --out result",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False)

    example = command("example", "write an example study, or list the examples")
    example.add_argument("name", nargs="?", metavar="NAME", help="the example; leave it out to list them")
    example.add_argument("directory", nargs="?", metavar="DIR", type=Path, help="gets study.yaml and series.csv")
    example.add_argument("--days", type=_count, metavar="N", help="the length of the series (default: 365)")

    solve = command("solve", "find the best design of a study")
    solve.add_argument("study", metavar="STUDY", type=Path, help="a study.yaml")
    solve.add_argument("--out", required=True, metavar="DIR", type=Path, help="gets summary.json and dispatch.csv")
    solve.add_argument("--minimize", metavar="cost|co2|water", help="(default: the study's objective or compromise)")
    solve.add_argument("--gap", type=float, help="the relative gap that counts as optimal (default: 0.01)")
    solve.add_argument("--time-limit", type=float, metavar="SECONDS", help="then return the best design so far")
    solve.add_argument("--engine", metavar="auto|scip|couenne", help="(default: auto)")
    solve.add_argument("--norm", metavar="l1|l2|linf", help="the compromise's distance, in place of the study's")
    solve.add_argument(
        "--weight",
        type=_weight,
        action="append",
        default=[],
        metavar="NAME=W",
        help="an objective's weight; repeatable",
    )

    verify = command("verify", "replay a saved design on the physics alone")
    verify.add_argument("study", metavar="STUDY", type=Path, help="a study.yaml")
    verify.add_argument("directory", metavar="DIR", type=Path, help="holds summary.json and dispatch.csv")

    engines = command("engines", "say which engines are installed, and how to get the rest")

    for needs_service in (example, solve, verify, engines):
        needs_service.add_argument(
            "--server", type=_address, metavar="HOST:PORT", help="a running service (default: start a private one)"
        )

    serve = command("serve", "run the service")
    serve.add_argument("--listen", required=True, type=_address, metavar="HOST:PORT", help="port 0 takes a free one")
    serve.add_argument("--workers", type=_count, metavar="N", help="jobs at a time (default: the cores, at most 4)")
    serve.add_argument(
        "--allow-insecure-remote", action="store_true", help="listen beyond loopback, without TLS or authentication"
    )
    return parser


def _count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < MAX_COUNT):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number of 1 or more')
    return int(text)


def _address(text: str) -> str:
    parts = re.fullmatch(r"\S+:(\d{1,5})", text, re.ASCII)
    if not parts or int(parts[1]) > 65535:
        raise argparse.ArgumentTypeError(f'"{text}" is not HOST:PORT, such as 127.0.0.1:50051')
    return text


def _weight(text: str) -> tuple[str, float]:
    name, _, weight = text.partition("=")
    try:
        return name.strip(), float(weight)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not NAME=W, such as cost=2') from None
