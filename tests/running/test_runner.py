"""A run needs little memory, whatever its length, and says how much time it has left."""

import time
import tracemalloc
from concurrent.futures import Executor, Future

import numpy as np

from bridgemin.progress import showing
from bridgemin.running import runner as runner_module
from bridgemin.running.blocks import Job
from bridgemin.running.executors import Workers
from bridgemin.running.runner import Runner


class CountingExecutor(Executor):
    """Runs each call at once, and counts the results that have not been collected."""

    waiting = 0
    most_waiting = 0

    def submit(self, function, *arguments):
        result = function(*arguments)
        self.waiting += 1
        self.most_waiting = max(self.most_waiting, self.waiting)

        def collect():
            self.waiting -= 1
            return result

        future = Future()
        future.set_result(result)
        future.result = collect
        return future


def test_blocks_in_flight_are_bounded_and_draw_from_their_own_streams():
    first_draws = set()

    def work(count, rng):
        first_draws.add(rng.random())
        return {"count": np.array(count)}

    jobs = [Job(work, total=1003, block=10, seed=1, identity=name) for name in "ab"]
    executor = CountingExecutor()
    assert Runner(Workers(executor, slots=2)).run(jobs) == [{"count": 1003}, {"count": 1003}]
    assert executor.most_waiting == 2 * runner_module.BLOCKS_IN_FLIGHT_PER_SLOT
    assert len(first_draws) == 202


def test_what_a_run_holds_does_not_depend_on_its_length():
    def peak(blocks):
        tracemalloc.start()
        Runner().run([Job(lambda count, rng: {"sums": np.ones(100_000)}, blocks, 1, 1, "")])
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(300) < 2 * peak(3)


def test_long_runs_show_the_time_left(capsys):
    def slow(count, rng):
        time.sleep(0.2)
        return {}

    with showing(True):
        Runner().run([Job(slow, 8, 1, 1, "")])
    assert " left" in capsys.readouterr().err
