"""The messages and gRPC stubs of Hotwell."""
