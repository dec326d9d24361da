"""`hotwell verify`."""

import argparse

from hotwell._cli import exit_codes
from hotwell._cli.flags import faults_shown_at
from hotwell._client import Client
from hotwell._output import DISPATCH_FILE, SUMMARY_FILE
from hotwell._study import load_study, read_file


def run(arguments: argparse.Namespace) -> int:
    with Client(arguments.server) as client, faults_shown_at({"summary_json": "", "dispatch_csv": ""}):
        bundle = load_study(arguments.study)
        summary = read_file(arguments.directory / SUMMARY_FILE)
        dispatch = read_file(arguments.directory / DISPATCH_FILE)
        verification = client.verify(bundle, summary, dispatch)
    print(f"{'Passed' if verification.passed else 'Failed'}: {verification.message}")
    return exit_codes.SUCCESS if verification.passed else exit_codes.FAILURE
