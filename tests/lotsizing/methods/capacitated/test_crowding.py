"""The cuts on the hours of a set of items."""

from dataclasses import replace

import numpy as np
import pytest

import lotsizing
from lotsizing.methods.capacitated.bounds.covers import positions
from lotsizing.methods.capacitated.bounds.crowding import Crowding, sets_of
from lotsizing.methods.capacitated.bounds.cuts import CutWriter, term_columns
from lotsizing.solvers.adapter import solve_program
from lotsizing.solvers.program import Limits
from tests.support import random_problems
from tests.support.auto_parts import goal_of, relaxed
from tests.support.campaign import CAMPAIGN

FAMILY = np.array([0, 0, 1, 1])
TIMES = np.where(FAMILY[:, None] == FAMILY, 1, 6) * (1 - np.eye(4))
TWO_FAMILIES = lotsizing.CapacitatedProblem(
    demand=np.random.default_rng(0).integers(15, 26, (4, 8)),
    initial_stock=30,
    holding_cost=[1, 1, 3, 3],
    backlog_cost=20,
    final_backlog=True,
    capacity=100,
    setup_time=TIMES,
    setup_cost=30 * TIMES,
)


def test_they_close_much_of_the_gap_where_two_families_share_a_full_line(monkeypatch):
    with_them = relaxed(TWO_FAMILIES, rounds=14)
    monkeypatch.setattr(Crowding, "write", lambda *_: None)
    without, optimum = (
        relaxed(TWO_FAMILIES, rounds=14).bound,
        lotsizing.solve(TWO_FAMILIES, "arc", gap=0).cost,
    )
    assert without + 0.15 * (optimum - without) < with_them.bound <= optimum
    assert with_them.cuts.timed.any()
    assert with_them.bound == pytest.approx(with_them.objective, rel=0.005)


def test_the_sets_are_the_items_the_clusters_and_all_but_each_cluster():
    problem = TWO_FAMILIES.replace(unit_time=[1, 1, 1, None])
    found = {"".join(map(str, np.flatnonzero(members))) for members in sets_of(problem.lines[0])}
    assert found == {"0", "1", "2", "01"}


def cuts_against_a_crowded_line(model, random):
    """For values in which a little of each setup makes much, and nothing is in stock."""
    writer, problem = CutWriter(model), model.problem
    value = {part: np.zeros(numbers.shape) for part, numbers in writer.numbers.items()}
    value["carried"] = random.uniform(0.05, 0.3, model.carried.shape)
    value["made"] = random.uniform(0, 60, model.made.shape) * (random.random(model.made.shape) < 0.5)
    for number, line in enumerate(problem.lines):
        arcs = np.argwhere(line.possible)
        flow, startups = random.uniform(0, 0.1, len(arcs)), np.zeros(problem.demand.shape)
        crowding = Crowding(model, number, sets_of(line), value, arcs, flow, startups)
        for position in positions(model, writer, np.zeros(len(term_columns(model)))):
            for end in range(problem.n_periods):
                crowding.write(writer, position, end + 1)
    return writer.cuts()


def test_no_plan_breaks_one_under_any_rules():
    limits, slacks = Limits("highs", seconds=20, gap=0, threads=1, seed=0), []
    for seed in range(30 * CAMPAIGN):
        problem, random = random_problems.real_plant(seed, size=(3, 4)), np.random.default_rng(seed)
        arcs = np.array([line.possible for line in problem.lines])
        model = goal_of(problem).arc_program(arcs, lambda: False, covers=False, idle=True)
        cuts = cuts_against_a_crowded_line(model, random)
        for k in random.permutation(len(cuts))[:4]:
            row = cuts.in_model(model)[k].toarray().ravel()
            least = solve_program(replace(model.program, cost=row, offset=0.0), limits, lambda: False).bound
            slacks.append(least - cuts.lower[k])
            assert slacks[-1] > -1e-5, seed
    assert np.isclose(slacks, 0, atol=0.02).sum() > 10
