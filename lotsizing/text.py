"""A plan in words, for the terminal and for `print`."""

import math
import textwrap
from itertools import groupby

from lotsizing.plan import Plan, lots_of
from models.batch import BatchProblem
from models.capacitated import CapacitatedProblem
from models.discrete import DiscreteProblem
from models.lots import Lot, TimedJob


def amount(value: float) -> str:
    """A number to read: two decimals at most, unless it is small."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"


def verdict_in_words(plan: Plan) -> str:
    if plan.status == "infeasible":
        return "No plan exists. That is proved."
    if plan.cost is None:
        return "No plan was found in the time given, and no proof that there is none. Allow more time."
    if plan.gap == 0:
        return "No cheaper plan exists. That is proved."
    if not plan.bound:
        return "How far this is from the best plan is not known."
    gap = math.ceil(1e4 * (plan.gap or 0)) / 1e4
    return f"No plan costs less than {amount(plan.bound)}, so this one is within {gap:.2%} of the best."


def summary(plan: Plan) -> str:
    rows: list[tuple[str, str]] = [("Status", plan.status)]
    if plan.cost is not None:
        causes = ", ".join(f"{cause} {amount(cost)}" for cause, cost in plan.costs.items() if cost)
        rows.append(("Cost", f"{amount(plan.cost)}  ({causes})" if causes else "0"))
    rows.append(("Proof", verdict_in_words(plan)))
    if plan.explanation:
        rows.append(("Why", plan.explanation.replace("\n", "\n" + " " * 8)))
    if plan.method:
        rows.append(("Method", f"{plan.method}, with {plan.solver}, in {plan.seconds or 0:.1f} s"))
    return "\n".join(f"{name:<7} {value}" for name, value in rows)


def schedule(plan: Plan, width: int = 100) -> str:
    blocks = []
    for heading, rows in runs(plan):
        margin = max(len(label) for label, _ in rows)
        lines = [_wrapped(label.ljust(margin), parts, width) for label, parts in rows]
        blocks.append("\n".join([heading, *lines] if heading else lines))
    return "\n\n".join(blocks)


def runs(plan: Plan) -> list[tuple[str, list[tuple[str, list[str]]]]]:
    """For each line, a heading and its rows. A row is a label, mostly a period's, and the runs in order."""
    problem, lots = plan.problem, lots_of(plan.problem, plan)
    if isinstance(problem, BatchProblem):
        return [("", [(f"Machine {m + 1}", _batches(problem, lots, m)) for m in range(problem.machines)])]
    if not isinstance(problem, CapacitatedProblem):
        return [("", [("Runs", _discrete_runs(problem, lots))])]
    labels = problem.period_labels or [f"Period {t + 1}" for t in range(problem.n_periods)]
    rows: list[list[tuple[str, list[str]]]] = [[(label, []) for label in labels] for _ in problem.lines]
    for lot in lots:
        size = amount(lot.quantity) if lot.quantity else "set up only"
        rows[lot.line][lot.period][1].append(f"{problem.items[lot.item]}: {size}")
    return [
        (f"Line {line.name}" if line.name else "", own) for line, own in zip(problem.lines, rows, strict=True)
    ]


def _batches(problem: BatchProblem, lots: list[TimedJob], machine: int) -> list[str]:
    parts = []
    own = (lot for lot in lots if lot.machine == machine)
    for (family, _), group in groupby(own, key=lambda lot: (problem.jobs[lot.job].family, lot.batch)):
        batch = list(group)
        names = ", ".join(problem.jobs[lot.job].name for lot in batch)
        parts.append(f"{family} ({names}) {amount(batch[0].start)}–{amount(batch[-1].end)}")
    return parts


def _discrete_runs(problem: DiscreteProblem, lots: list[Lot]) -> list[str]:
    parts = []
    for (item, _), group in groupby(
        enumerate(lots), key=lambda pair: (pair[1].item, pair[1].period - pair[0])
    ):
        periods = [problem.label(lot.period) for _, lot in group]
        parts.append(
            f"{problem.items[item]} in {periods[0]}" + (f"–{periods[-1]}" if len(periods) > 1 else "")
        )
    return parts


def _wrapped(head: str, parts: list[str], width: int) -> str:
    glue = "\0"  # keeps each run on one line
    text = f"{glue}→ ".join(part.replace(" ", glue) for part in parts) or "idle"
    indents = {"initial_indent": f"{head}  ", "subsequent_indent": " " * (len(head) + 2)}
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    vars(wrapper).update(indents)
    return wrapper.fill(text).replace(glue, " ")
