"""The gRPC service. It has no Python API: run it with `hotwell serve`."""
