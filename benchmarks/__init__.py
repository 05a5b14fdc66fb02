"""Measurements behind the figures in the manual, and in README.md here. Run them through the Makefile."""

import os

# Every row is for one core unless it says otherwise.
for _name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(_name, "1")
