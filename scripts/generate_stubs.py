"""Generate the Python stubs beside the .proto files. With --check, fail if the committed ones are out of date."""

import sys
import tempfile
from pathlib import Path

from google.protobuf.descriptor_pb2 import FileDescriptorSet

from schema import PROTO_ROOT, RULES_FILE, compile_schema, protoc


def without_rules_import(schema: FileDescriptorSet) -> FileDescriptorSet:
    """Drop the import of protovalidate's schema.

    The rules stay in each field's options, where protovalidate finds them by number. So the stubs need no `buf`
    package, and register nothing that could clash with a program's own copy of that file.
    """
    files = [file for file in schema.file if file.name != RULES_FILE]
    for file in files:
        if RULES_FILE in file.dependency:
            file.dependency.remove(RULES_FILE)
    return FileDescriptorSet(file=files)


def generate() -> dict[Path, bytes]:
    """The content of each stub, by its place in the repository."""
    schema = without_rules_import(compile_schema())
    own = [file for file in schema.file if file.package == "hotwell.v1"]
    with tempfile.TemporaryDirectory() as out:
        protoc(schema, f"--python_out={out}", f"--mypy_out=quiet:{out}", *(file.name for file in own))
        if services := [file.name for file in own if file.service]:
            protoc(schema, f"--grpc_python_out={out}", f"--mypy_grpc_out=quiet:{out}", *services)
        return {PROTO_ROOT / path.relative_to(out): path.read_bytes() for path in Path(out).rglob("*.py*")}


def main() -> None:
    stale = {path: text for path, text in generate().items() if not path.exists() or path.read_bytes() != text}
    if "--check" in sys.argv and stale:
        sys.exit(f"Out of date; run `make proto`: {', '.join(sorted(path.name for path in stale))}")
    for path, text in stale.items():
        path.write_bytes(text)


if __name__ == "__main__":
    main()
