"""The argument type of the physics functions."""

from hotwell_models._arrays import Array

Number = float | Array
