"""A study with the files that it names."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from google.protobuf.message import Message

from hotwell._errors import Fault, InputError
from hotwell._places import Source, parse_path, study_fault
from hotwell._yaml_message import FieldPath, MessageReader
from hotwell._yaml_tree import YamlError, parse_yaml
from hotwell_proto.v1.study_pb2 import Study

MAX_STUDY_BYTES = 16 * 2**20
# A service takes no larger request.
MAX_FILE_BYTES = 256 * 2**20


@dataclass
class StudyBundle:
    """All that a service needs of a study. Both parts may be edited."""

    study: Study
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    """The content of each file that the study names, under that name."""
    _source: Source | None = field(default=None, init=False, repr=False, compare=False)


def load_study(path: str | os.PathLike[str]) -> StudyBundle:
    """Read a study.yaml and attach its files. This checks names and types; a service checks the rest."""
    file = Path(path)
    study, reader = Study(), MessageReader()
    try:
        reader.read(parse_yaml(read_file(file, MAX_STUDY_BYTES)), study)
    except YamlError as error:
        raise InputError([Fault("study", str(error), f"{file}:{error.line}")]) from None
    source = Source(file, reader.lines)
    faults = [study_fault(study, source, problem.path, problem.message, problem.line) for problem in reader.problems]
    bundle = StudyBundle(study)
    bundle._source = source
    first_mentions: dict[str, FieldPath] = {}
    for mention, name in _named_files(study, ()):
        first_mentions.setdefault(name, mention)
    for name, mention in first_mentions.items():
        try:
            bundle.files[name] = read_file(file.parent / name)
        except InputError as error:
            faults.append(study_fault(study, source, mention, str(error)))
    if faults:
        raise InputError(faults)
    return bundle


def read_file(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError([Fault("", f"cannot be read: {cause.lower()}", str(path))]) from None
    if len(content) > max_bytes:
        raise InputError([Fault("", f"is larger than the limit of {max_bytes // 2**20} MiB", str(path))])
    return content


def locate(bundle: StudyBundle | None, field_path: str, message: str) -> Fault:
    """A service's field violation, with its place in the user's files."""
    path = parse_path(field_path)
    if bundle is None or path[:1] != ("study",):
        return Fault(field_path, message, field_path)
    for name in bundle.files:
        if in_data := re.match(rf"{re.escape(name)}:(\d+): ", message):
            file = bundle._source.file.parent / name if bundle._source else name
            return Fault(field_path, message[in_data.end() :], f"{file}:{in_data[1]}")
    return replace(study_fault(bundle.study, bundle._source, path[1:], message), field=field_path)


def _named_files(message: Message, path: FieldPath) -> Iterator[tuple[FieldPath, str]]:
    """The study's `weather`, and any text field called `file` or `..._file`, names a file to attach."""
    for descriptor, value in message.ListFields():
        inner = (*path, descriptor.name)
        if isinstance(value, str) and (inner == ("weather",) or descriptor.name.rpartition("_")[2] == "file"):
            yield inner, value
        elif isinstance(value, Message):
            yield from _named_files(value, inner)
        elif descriptor.message_type:
            for key, item in value.items() if descriptor.message_type.GetOptions().map_entry else enumerate(value):
                if isinstance(item, Message):
                    yield from _named_files(item, (*inner, key))
