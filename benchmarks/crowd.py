"""Many people at once on one server."""

import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks.figures import Figure, ms
from benchmarks.labs import PEOPLE, Lab, Unexpected
from benchmarks.work import an_hour_ago

_PAUSE_S = (1.0, 3.0)
_SHARE_OF_CHANGES = 0.15


def measure(lab: Lab, seconds: float) -> Iterator[Figure]:
    groups: dict[str, list[dict]] = {}
    for page in lab.pages.values():
        groups.setdefault(page["group"], []).append(page)
    lab.open("/", "supervisor")
    with ThreadPoolExecutor(PEOPLE) as pool:
        people = pool.map(partial(_person, lab, list(groups.values()), time.monotonic() + seconds), range(PEOPLE))
    outcomes = [outcome for person in people for outcome in person]
    errors = tuple(outcome for outcome in outcomes if isinstance(outcome, str))
    percentiles = statistics.quantiles([outcome for outcome in outcomes if isinstance(outcome, float)], n=100)
    measured = (
        f"{len(outcomes)} requests, {len(errors)} errors; median {ms(percentiles[49])}, "
        f"95th percentile {ms(percentiles[94])}"
    )
    yield Figure(f"{PEOPLE} people at once for {seconds:.0f} s", "no error", measured, not errors, errors[:5])


def _person(lab: Lab, groups: list[list[dict]], until: float, number: int) -> list[float | str]:
    """The seconds that each request took, or what went wrong."""
    choose, outcomes = random.Random(number), []
    time.sleep(choose.uniform(0, _PAUSE_S[1]))
    while not outcomes or time.monotonic() < until:
        start = time.perf_counter()
        try:
            if choose.random() < _SHARE_OF_CHANGES:
                details = {"method": "D5504", "container": "passivated", "collected_at": an_hour_ago()}
                lab.post("reception", "samples/", client="DEMO", **details)
            else:
                page = choose.choice(choose.choice(groups))
                lab.open(page["path"], page["user"], number)
            outcomes.append(time.perf_counter() - start)
        except (Unexpected, OSError) as error:
            outcomes.append(str(error))
        time.sleep(max(0, min(choose.uniform(*_PAUSE_S), until - time.monotonic())))
    return outcomes
