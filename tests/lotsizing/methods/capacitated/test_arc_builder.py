import time

import numpy as np
import pytest

from lotsizing.generators import kovacs
from lotsizing.methods.capacitated.arc_builder import BUILDER
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.errors import SolverError

ALL_ARCS = np.ones((1, 1, 1, 1), dtype=bool)


def small_model():
    return BUILDER.build(kovacs(3, 2), ALL_ARCS, lambda: False)


def test_a_build_that_is_stopped_gives_nothing_and_its_answer_is_not_taken_for_the_next():
    small_model()
    deadline = time.monotonic() + 0.2
    assert BUILDER.build(kovacs(80, 40), ALL_ARCS, lambda: time.monotonic() > deadline) is None
    assert len(small_model().arcs) == 3 * 2 * 2


def test_a_solve_that_ends_while_pyomo_loads_leaves_the_child_loading():
    small_model()
    BUILDER._end(BUILDER._child)
    assert BUILDER.build(kovacs(3, 2), ALL_ARCS, lambda: True) is None
    loading = BUILDER._child
    assert small_model().problem == kovacs(3, 2)
    assert BUILDER._child is loading


def test_a_child_that_dies_is_an_error_and_is_replaced():
    small_model()
    child, deadline = BUILDER._child, time.monotonic() + 0.2

    def crash_soon():
        if time.monotonic() > deadline:
            child.kill()
        return False

    with pytest.raises(SolverError, match="crashed or ran out of memory"):
        BUILDER.build(kovacs(80, 40), ALL_ARCS, crash_soon)
    assert len(small_model().arcs) == 12


def test_a_slow_start_costs_at_most_a_fifth_of_the_limit():
    run = Run(kovacs(3, 2), Settings(time_limit=0.5))
    with run.still_starting():
        time.sleep(0.7)
        assert not run.stopped() and run.seconds >= 0.1
    time.sleep(0.45)
    assert run.stopped()
