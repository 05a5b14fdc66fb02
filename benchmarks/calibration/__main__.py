"""Arguments pick some of the PARTS by name."""

import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks.calibration.examples import examples
from benchmarks.calibration.face_value import own_times, printed
from benchmarks.calibration.guides import guides
from benchmarks.calibration.known_truth import false_cycles, long_records, smooth_curves
from benchmarks.calibration.nights import nights, weekends
from benchmarks.calibration.real_data import real_data
from benchmarks.calibration.simulated import by_size, cost
from benchmarks.calibration.whole_windows import peaks, whole_windows

PARTS = (
    printed,
    own_times,
    whole_windows,
    peaks,
    guides,
    examples,
    nights,
    weekends,
    long_records,
    smooth_curves,
    false_cycles,
    real_data,
    by_size,
    cost,
)

if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for part in PARTS:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(pool)
