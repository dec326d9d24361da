"""The example studies, each with a year of generated series."""

from hotwell_models._examples.catalogue import example, examples

__all__ = ["example", "examples"]
