"""The exit codes, on which other programs depend."""

SUCCESS = 0
FAILURE = 1
BAD_INPUT = 2
INFEASIBLE = 3
NO_DESIGN = 4
INTERRUPTED = 130
