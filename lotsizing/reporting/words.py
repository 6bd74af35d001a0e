"""A plan in words, for the terminal and for `print`."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting.attention import Finding, changes, findings
from lotsizing.reporting.doubts import doubts_about
from lotsizing.reporting.naming import line_title, period_title
from models.lots import Loss, Lot, TimedJob, losses_in
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from models.wording import WIDE_GAP, amount, percentage, printable

Block = tuple[str, list[tuple[str, list[str]]]]
MOST_IN_SUMMARY, MOST_LISTED = 10, 30
LOSS_HEADINGS = {"lost": "Orders given up", "scrapped": "Stock thrown away"}


def shown_bound(plan: CheckedPlan) -> str | None:
    """None where it says nothing, or would seem to contradict the word "optimal"."""
    if plan.bound is None or not (plan.bound or plan.has_own_objective):
        return None
    differs = plan.status == "optimal" and amount(plan.bound) != amount(plan.objective or 0.0)
    return None if differs else amount(plan.bound)


def verdict_in_words(plan: CheckedPlan) -> str:
    given = f", {plan.condition}" if plan.condition else ""
    if plan.status == "infeasible":
        return f"No plan exists{given}. That is proved."
    if plan.objective is None:
        if plan.explanation:
            return f"No plan was found{given}, and no proof that there is none."
        return "No plan was found in the time given, and no proof that there is none. Allow more time."
    by_cost, gap, bound = not plan.has_own_objective, plan.gap, shown_bound(plan)
    if gap == 0:
        return f"No {'cheaper plan exists' if by_cost else 'plan has a better objective'}{given}. That is proved."
    if plan.status == "optimal" and gap is not None and gap < WIDE_GAP:
        better = "is cheaper" if by_cost else "has an objective that is better"
        return f"No plan {better} by more than {percentage(gap)}{given}. That is proved."
    if gap is None or plan.bound is None or (by_cost and not plan.bound):
        return f"How far this is from the best plan is not known{given}."
    side = "under" if plan.bound < plan.objective else "over"
    limit = f"costs less than {bound}" if by_cost else f"has an objective {side} {bound}"
    if bound is None:
        return f"This plan is within the wide gap that was asked for{given}. It may be far from the best."
    if gap >= WIDE_GAP:
        return f"No plan {limit}{given}. That is too far off to say how good this one is. More time may tell."
    return f"No plan {limit}{given}, so this one is within {percentage(gap)} of the best."


def summary(plan: CheckedPlan, doubts: Sequence[str] | None = None) -> str:
    """Where there is no plan, it repeats what looks wrong in the problem: the `doubts`, if they are known."""
    rows: list[tuple[str, str]] = [("Status", plan.status)]
    if plan.cost is not None:
        causes = ", ".join(f"{cause} {amount(cost)}" for cause, cost in plan.costs.items() if cost)
        rows.append(("Cost", f"{amount(plan.cost)}  ({causes})" if causes else "0"))
    if plan.objective is not None and plan.has_own_objective:
        rows.append(("Objective", amount(plan.objective)))
    rows.append(("Proof", verdict_in_words(plan)))
    if plan.explanation:
        rows.append(("Why", plan.explanation))
    if plan.cost is None and (doubts := doubts_about(plan.problem) if doubts is None else doubts):
        rows.append(("Check", "\n".join(doubts)))
    if urgent := [own for own in findings(plan) if own.is_urgent]:
        rows.append(("Act on", "\n".join(findings_in_words(urgent, most=MOST_IN_SUMMARY))))
    if plan.record.changes is not None:
        rows.append(("Changes", "\n".join(findings_in_words([changes(plan)], most=MOST_IN_SUMMARY))))
    if plan.method:
        rows.append(("Method", f"{plan.method}, with {plan.solver}, in {plan.seconds or 0:.1f} s"))
    margin = max(8, *(len(name) + 1 for name, _ in rows))
    return "\n".join(name.ljust(margin) + value.replace("\n", "\n" + " " * margin) for name, value in rows)


def findings_in_words(found: Sequence[Finding], most: int = MOST_LISTED) -> list[str]:
    lines = []
    for title, entries, _ in found:
        lines += [f"{title}{':' * bool(entries)}", *(f"- {printable(own.text)}" for own in entries[:most])]
        lines += [f"- and {len(entries) - most:,} more, in the report and the workbook"] * (
            len(entries) > most
        )
    return lines


def schedule(plan: CheckedPlan, width: int = 100) -> str:
    blocks = []
    for heading, rows in runs(plan):
        margin = max(len(label) for label, _ in rows)
        lines = [_wrapped(label.ljust(margin), parts, width) for label, parts in rows]
        blocks.append("\n".join([heading, *lines] if heading else lines))
    return "\n\n".join(blocks)


def runs(plan: CheckedPlan) -> list[Block]:
    """For each line and kind of loss, a heading and rows: a label, mostly a period's, and the runs in order."""
    problem, lots = plan.problem, plan.numbered_lots
    if isinstance(problem, BatchProblem):
        return [("", [(f"Machine {m + 1}", _batches(problem, lots, m)) for m in range(problem.machines)])]
    if not isinstance(problem, CapacitatedProblem):
        return [("", [("Runs", _discrete_runs(problem, lots))])]
    labels = [period_title(problem, t) for t in range(problem.n_periods)]
    rows: list[list[tuple[str, list[str]]]] = [[(label, []) for label in labels] for _ in problem.lines]
    for lot, named in zip(lots, plan.record.lots, strict=True):
        size = amount(lot.quantity) if lot.quantity else "set up only"
        mark = f" (waits for {needs})" if (needs := getattr(named, "waits_for", None)) else ""
        rows[lot.line][lot.period][1].append(f"{problem.items[lot.item]}: {size}{mark}")
    return [(line_title(line.name), own) for line, own in zip(problem.lines, rows, strict=True)] + _losses(
        problem, losses_in(plan.entries), labels
    )


def _losses(problem: CapacitatedProblem, losses: list[Loss], labels: Sequence[str]) -> list[Block]:
    blocks = []
    for kind, heading in LOSS_HEADINGS.items():
        rows = defaultdict(list)
        for loss in sorted(loss for loss in losses if loss.kind == kind):
            rows[labels[loss.period]].append(f"{problem.items[loss.item]}: {amount(loss.quantity)}")
        blocks += [(heading, [(label, [", ".join(parts)]) for label, parts in rows.items()])] * bool(rows)
    return blocks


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
