"""Compile the .proto files, for the scripts that generate code and docs from them."""

import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from google.protobuf import descriptor_pb2, duration_pb2, field_mask_pb2, timestamp_pb2
from google.protobuf.descriptor_pb2 import FileDescriptorSet
from protovalidate import ViolationPb

ROOT = Path(__file__).resolve().parent.parent
PROTO_ROOT = ROOT / "proto"
RULES_FILE = "buf/validate/validate.proto"


def protoc(inputs: FileDescriptorSet, *arguments: str) -> None:
    """Run protoc, with `inputs` as files that are compiled already."""
    plugins = {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    with tempfile.NamedTemporaryFile() as compiled:
        compiled.write(inputs.SerializeToString())
        compiled.flush()
        command = [sys.executable, "-m", "grpc_tools.protoc", f"--descriptor_set_in={compiled.name}", *arguments]
        if status := subprocess.run(command, env=os.environ | plugins, check=False).returncode:
            sys.exit(status)


def compile_schema() -> FileDescriptorSet:
    """Hotwell's files, with their comments, and all that they import."""
    imports = FileDescriptorSet()
    for module in (descriptor_pb2, duration_pb2, field_mask_pb2, timestamp_pb2):
        imports.file.add().ParseFromString(module.DESCRIPTOR.serialized_pb)
    # The protovalidate wheel carries its own schema, so no copy is kept here.
    imports.file.add().ParseFromString(ViolationPb.desc().file.proto.to_binary())
    sources = sorted(path.relative_to(PROTO_ROOT).as_posix() for path in PROTO_ROOT.rglob("*.proto"))
    with tempfile.NamedTemporaryFile() as out:
        flags = [f"-I{PROTO_ROOT}", "--include_imports", "--include_source_info", f"--descriptor_set_out={out.name}"]
        protoc(imports, *flags, *sources)
        return FileDescriptorSet.FromString(Path(out.name).read_bytes())
