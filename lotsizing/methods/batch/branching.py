"""SABSP: branch and bound that sequences jobs from the last to the first (Jordan and Drexl, section 6).

Our copy of the paper has lost its formulas, so the rules are derived afresh. A node is a partial schedule with
its blocks settled, which lets both dominance rules hold without the triangle inequality.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.batch.blocks import PARTIAL, completed, prepend
from lotsizing.methods.batch.jobs import Jobs
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

STATE = record("depth job_set regenerative nodes", "best work_left")
MEMO = record("job_set", "start cost block_weight")
MEMO_ENTRIES = 8_000_000


class Tree(NamedTuple):
    path: Array
    """path[d] has the last d jobs."""
    children: Array
    """By depth, the children still to visit, best last; `open_children` counts them."""
    open_children: Array
    left: Array
    """Per family, the jobs not yet placed. The job set is the sum of `radix` over those that are."""
    radix: Array
    entry_time: Array
    """Per family, the least that a setup for it takes, and costs."""
    entry_cost: Array
    alone: Array
    """Per job, the least cost of its family's jobs up to it, with no other family in the way."""
    memo: Array
    """By [hash of job set, first family], an earlier partial schedule."""
    best_sequence: Array
    state: Array


def new_tree(jobs: Jobs, regenerative: bool) -> Tree:
    size, count, left = len(jobs.first) - 1, len(jobs.family), np.diff(jobs.first)
    diagonal = np.eye(size, dtype=bool)
    entry_time, entry_cost = (
        np.where(diagonal, np.inf if jobs.keeps_setup and size > 1 else idle, matrix).min(axis=0)
        for matrix, idle in ((jobs.setup_time, jobs.startup_time), (jobs.setup_cost, jobs.startup_cost))
    )
    path, state = np.zeros(count + 1, PARTIAL), np.zeros(1, STATE)
    path[0] = (-1, 0, np.inf, 0.0, 0.0, 0.0)
    state[0] = (0, 0, regenerative, 0, np.inf, jobs.duration.sum())
    memo = np.zeros((int(min(MEMO_ENTRIES // size, 2 * np.prod(left + 1.0))) | 1, size), MEMO)
    stack = (path, np.zeros((count + 1, 2 * size), PARTIAL), np.full(count + 1, -1))
    radix = np.cumprod([1, *(left + 1)[:-1]])
    return Tree(
        *stack, left, radix, entry_time, entry_cost, np.zeros(count), memo, np.zeros(count, np.int64), state
    )


@kernel
def explore(jobs: Jobs, tree: Tree, nodes: int) -> bool:
    """Go on depth first for this many nodes. True when the tree is exhausted."""
    state = tree.state[0]
    if tree.open_children[0] < 0:
        for job in range(len(jobs.family)):
            tree.alone[job] = _family_cost(jobs, tree, jobs.family[job], job, np.inf)
        _branch(jobs, tree)
    for _ in range(nodes):
        if tree.open_children[state.depth] == 0:
            if state.depth == 0:
                return True
            _place(jobs, tree, tree.path[state.depth].job, -1)
            state.depth -= 1
            continue
        tree.open_children[state.depth] -= 1
        child = tree.children[state.depth, tree.open_children[state.depth]]
        if child.bound < state.best:
            state.depth, state.nodes = state.depth + 1, state.nodes + 1
            tree.path[state.depth] = child
            _place(jobs, tree, child.job, 1)
            _visit(jobs, tree)
    return False


@inlined
def _place(jobs: Jobs, tree: Tree, job: int, sign: int) -> None:
    state = tree.state[0]
    tree.left[jobs.family[job]] -= sign
    state.job_set += sign * tree.radix[jobs.family[job]]
    state.work_left -= sign * jobs.duration[job]


@inlined
def _visit(jobs: Jobs, tree: Tree) -> None:
    state = tree.state[0]
    tree.open_children[state.depth] = 0
    if state.depth == len(jobs.family):
        state.best = tree.path[state.depth].bound * (1 - 1e-12)
        for position in range(state.depth):
            tree.best_sequence[position] = tree.path[state.depth - position].job
    elif not _is_dominated(jobs, tree, tree.path[state.depth]):
        _branch(jobs, tree)


@step
def _branch(jobs: Jobs, tree: Tree) -> None:
    """Each family's last job that is left may come next, in the first block or before an idle time."""
    state = tree.state[0]
    later, children, count = tree.path[state.depth], tree.children[state.depth], 0
    forced = _regenerative_family(jobs, tree, later)
    for option in range(len(tree.left) * (1 if jobs.keeps_setup or later.job < 0 or forced >= 0 else 2)):
        family = option % len(tree.left)
        if tree.left[family] and forced in (-1, family):
            job, child = jobs.first[family] + tree.left[family] - 1, tree.path[state.depth + 1]
            prepend(jobs, later, job, option < len(tree.left), child)
            _place(jobs, tree, job, 1)
            child.bound = (
                completed(jobs, child)[0]
                if state.depth + 1 == len(jobs.family)
                else _bound(jobs, tree, child)
            )
            _place(jobs, tree, job, -1)
            if child.bound < state.best:
                place = count
                while place and children[place - 1].bound < child.bound:
                    children[place] = children[place - 1]
                    place -= 1
                children[place], count = child, count + 1
    tree.open_children[state.depth] = count


@inlined
def _regenerative_family(jobs: Jobs, tree: Tree, later: np.void) -> int:
    """The branching rule: no batch starts while its family has stock, so a job still in stock must join it."""
    job = later["job"]
    if not tree.state[0].regenerative or job < 0 or tree.left[jobs.family[job]] == 0:
        return -1
    return int(jobs.family[job] if jobs.deadline[job - 1] >= later["start"] else -1)


@inlined
def _bound(jobs: Jobs, tree: Tree, partial: np.void) -> float:
    """The feasibility bound and the cost bound. Ours adds each family's own earliness to the paper's setups."""
    time, cost, free_time, free_cost = tree.state[0].work_left, partial["cost"], 0.0, 0.0
    for family in range(len(tree.left)):
        if tree.left[family] or family == jobs.family[partial["job"]]:
            last = jobs.first[family] + tree.left[family] - 1
            time += tree.entry_time[family]
            cost += (
                _family_cost(jobs, tree, family, last, partial["start"])
                if tree.left[family]
                else tree.entry_cost[family]
            )
            if family == jobs.initial or (jobs.initial < 0 and jobs.keeps_setup):
                free_time, free_cost = (
                    max(free_time, tree.entry_time[family]),
                    max(free_cost, tree.entry_cost[family]),
                )
    return cost - free_cost if time - free_time <= partial["start"] + jobs.tolerance else np.inf


@inlined
def _family_cost(jobs: Jobs, tree: Tree, family: int, last: int, horizon: float) -> float:
    """The least cost of the family's jobs up to `last`, all ending by `horizon`, over where its last batch starts."""
    least, start, earliness, weight = np.inf, horizon, 0.0, 0.0
    for job in range(last, jobs.first[family] - 1, -1):
        end = min(start, jobs.deadline[job])
        if job < last and not jobs.keeps_setup:
            earliness += weight * (start - end)
        earliness += jobs.weight[job] * (jobs.deadline[job] - end)
        start, weight = end - jobs.duration[job], weight + jobs.weight[job]
        least = min(least, earliness + (tree.alone[job - 1] if job > jobs.first[family] else 0.0))
        if earliness >= least:
            break
    return float(least + tree.entry_cost[family])


@inlined
def _is_dominated(jobs: Jobs, tree: Tree, partial: np.void) -> bool:
    """Compares with the remembered partial schedules of the same jobs, and remembers this one if it survives."""
    job_set, family = tree.state[0].job_set, jobs.family[partial["job"]]
    memo = tree.memo[job_set % len(tree.memo)]
    for other in range(len(memo)):
        if (
            memo[other].job_set == job_set
            and memo[other].start >= partial["start"]
            and memo[other].cost <= partial["cost"]
        ):
            if (
                _same_family_rule(jobs, memo[other], partial, family)
                if other == family
                else _other_family_rule(jobs, memo[other], partial, other, family)
            ):
                return True
    own = memo[family]
    if own.job_set != job_set or partial["cost"] < own.cost or partial["start"] > own.start:
        own.job_set, own.start, own.cost, own.block_weight = (
            job_set,
            partial["start"],
            partial["cost"],
            partial["block_weight"],
        )
    return False


@inlined
def _same_family_rule(jobs: Jobs, old: np.void, new: np.void, family: int) -> bool:
    """Theorem 5. However far an extension pulls the first block, the old schedule is no dearer.

    Its cost rises with its block's weight until the pull-back time, from where a restart is cheaper.
    """
    if jobs.keeps_setup or old["block_weight"] == 0.0:
        return True
    lead, restart = old["start"] - new["start"], jobs.startup_cost[family]
    pull_back = max(restart / old["block_weight"], jobs.startup_time[family] + jobs.min_idle)
    if lead >= pull_back:
        return bool(old["cost"] + restart <= new["cost"])
    at_start = old["cost"] + old["block_weight"] * lead <= new["cost"]
    return bool(
        at_start
        and old["cost"] + old["block_weight"] * pull_back
        <= new["cost"] + new["block_weight"] * (pull_back - lead)
    )


@inlined
def _other_family_rule(jobs: Jobs, old: np.void, new: np.void, old_family: int, family: int) -> bool:
    """Theorem 6. The old schedule is no worse even after paying for the difference in first family."""
    time, cost = jobs.startup_time[old_family] + jobs.min_idle, jobs.startup_cost[old_family]
    for source in range(len(jobs.startup_time) if jobs.keeps_setup else 0):
        time = max(time, jobs.setup_time[source, old_family] - jobs.setup_time[source, family])
        cost = max(cost, jobs.setup_cost[source, old_family] - jobs.setup_cost[source, family])
    return bool(old["start"] - time >= new["start"] and old["cost"] + cost <= new["cost"])
