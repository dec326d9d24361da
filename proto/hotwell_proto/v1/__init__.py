"""The wire package `hotwell.v1`."""
