"""Time a warm condensing point of enea-297, and 10,000 random ones on two cores from a cold start."""

import random
import statistics
import time
import timeit
from concurrent.futures import ProcessPoolExecutor

from timing import CASES

from condenser_cfd import load_case, rate

M13 = {"coolant.fluid": "R245fa", "coolant.mass_flow": 0.006, "coolant.pressure": 1.83e5, "coolant.temperature": 319.7}
CASE = load_case(CASES / "enea-297.toml", M13 | {"air.temperature": 293.82})


def random_point(seed: int) -> float:
    draw = random.Random(seed).uniform
    change = {
        "coolant.mass_flow": draw(0.002, 0.02),
        "coolant.pressure": draw(1.6e5, 4e5),
        "coolant.temperature": draw(330, 360),
        "air.velocity": draw(1, 5),
    }
    return rate(load_case(CASE, change)).energy_imbalance


if __name__ == "__main__":
    begun = time.perf_counter()
    with ProcessPoolExecutor(2) as pool:
        worst = max(pool.map(random_point, range(10_000), chunksize=100))
    print(f"10,000 points on two cores: {time.perf_counter() - begun:.1f} s, worst energy imbalance {worst:.0e}")
    print(f"warm point: {statistics.median(timeit.repeat(lambda: rate(CASE), number=1, repeat=200)) * 1e3:.1f} ms")
