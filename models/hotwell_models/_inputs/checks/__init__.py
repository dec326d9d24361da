"""One `check_*` function per mistake that a study can hold. Each yields the faults that it finds."""
