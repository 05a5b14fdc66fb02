"""Arguments pick parts by name: diaries, nights, noise, undated, real_data, by_size, cost."""

import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks.calibration.learned import diaries, noise, undated
from benchmarks.calibration.nights import nights
from benchmarks.calibration.real_data import real_data
from benchmarks.calibration.simulated import by_size, cost

if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for part in (diaries, nights, noise, undated, real_data, by_size, cost):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(pool)
