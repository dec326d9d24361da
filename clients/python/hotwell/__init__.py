"""The Python client of Hotwell."""
