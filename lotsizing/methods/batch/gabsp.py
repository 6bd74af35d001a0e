"""`gabsp`: Jordan's two-phase genetic algorithm.

The population, the generations and the patience are the paper's. It gives no operators or rates, so these are
ours: tournaments of two, one-point crossover for 80 % of pairs, one mutation per string, and an elite of one.
"""

import numpy as np

from lotsizing.methods.batch.conversion import BatchView
from lotsizing.methods.batch.jobs import Jobs, jobs_of, timed
from lotsizing.methods.batch.phases import Shop, evaluate, new_shop
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from models.problems.batch import BatchProblem


def solve(
    run: Run,
    population: int = 100,
    generations: int = 500,
    patience: int = 100,
    crossover: float = 0.8,
    mutations: float = 1.0,
    merged: bool = True,
) -> None:
    view = BatchView.of(run, merged=False)
    problem, jobs = view.problem, jobs_of(view.problem)
    shop = new_shop(jobs, problem.machines, problem.availability == "batch")
    random = np.random.default_rng(run.settings.seed)
    firsts = np.diff(jobs.family, prepend=-1) != 0
    genes = np.flatnonzero(~firsts & ~(_always_joined(jobs) & (merged and not shop.whole_batches)))
    strings = np.tile(firsts.astype(np.int8), (max(2, population), 1))
    density = random.random((len(strings), 1))
    strings[:, genes] = (random.random((len(strings), len(genes))) < density) * random.integers(
        1, problem.machines + 1, (len(strings), len(genes))
    )
    best, waited = (np.inf, np.inf), 0
    for _ in range(generations + 1):
        costs, overruns = _evaluate(jobs, shop, strings)
        order = np.lexsort((costs, overruns))
        waited += 1
        if (overruns[order[0]], costs[order[0]]) < best:
            best, waited = (overruns[order[0]], costs[order[0]]), 0
            if best[0] == 0:
                _evaluate(jobs, shop, strings[order[:1]])
                view.offer(
                    [
                        lot
                        for m in range(problem.machines)
                        for lot in timed(jobs, shop.ends[m], shop.opens[m], m)
                    ]
                )
        run.spend(2e-8 * strings.size + 2e-4)
        if waited >= patience or run.stopped() or not len(genes):
            return
        strings = _offspring(random, strings[order], genes, problem.machines + 1, crossover, mutations)


def _always_joined(jobs: Jobs) -> Array:
    """The jobs that are merged with the one before, because no other family's setup fits between them (section 2)."""
    others = np.where(np.eye(len(jobs.startup_time), dtype=bool), np.inf, jobs.startup_time).min(axis=1)
    needed = np.where(np.isfinite(others), others, 0.0)[jobs.family] + jobs.startup_time[jobs.family]
    room = jobs.deadline - jobs.duration - np.roll(jobs.deadline, 1)
    return np.asarray((room < needed) | (room <= 0))


def _evaluate(jobs: Jobs, shop: Shop, strings: Array) -> tuple[Array, Array]:
    costs, overruns = np.zeros(len(strings)), np.zeros(len(strings))
    evaluate(jobs, shop, strings, costs, overruns)
    return costs, overruns


def _offspring(
    random: np.random.Generator,
    ranked: Array,
    genes: Array,
    alphabet: int,
    crossover: float,
    mutations: float,
) -> Array:
    """The next generation, from one that is sorted best first."""
    size, length = ranked.shape
    mothers, fathers = ranked[random.integers(0, size, (2, size, 2)).min(axis=2)]
    cuts = np.where(random.random(size) < crossover, random.choice(genes, size), length)
    children = np.where(np.arange(length) < cuts[:, None], mothers, fathers)
    mutated = random.random((size, len(genes))) < mutations / len(genes)
    children[:, genes] = (
        children[:, genes] + mutated * random.integers(1, alphabet, mutated.shape)
    ) % alphabet
    children[0] = ranked[0]
    return children


def warm_up() -> None:
    jobs = jobs_of(
        BatchProblem(families=["a"], jobs=[], setup_time=[[0]], setup_cost=[[0]], idle="keeps_setup")
    )
    _evaluate(jobs, new_shop(jobs, 1, False), np.zeros((1, 0), np.int8))
