"""Cases from YAML text, read as the client reads them."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from hotwell import StudyBundle, load_study
from hotwell_models._errors import InputError
from hotwell_models._inputs.load import load_case


def bundle_from(text, files=None) -> StudyBundle:
    with TemporaryDirectory() as folder:
        for name, content in {**(files or {}), "study.yaml": text}.items():
            Path(folder, name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_study(Path(folder, "study.yaml"))


def case_from(text, files=None):
    bundle = bundle_from(text, files)
    return load_case(bundle.study, bundle.files)


def faults_from(text, files=None):
    with pytest.raises(InputError) as raised:
        case_from(text, files)
    return raised.value.faults


def edited(text, old, new):
    assert text.count(old) == 1, f"{old!r} must occur once"
    return text.replace(old, new)
