"""The `lotsizing` command. Each command imports what it needs, so that `--help` is quick."""

import atexit
import gc
import json
import os
import shutil
import sys
import textwrap
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import typer

import lotsizing
from lotsizing.reporting.terminal import prepare_streams
from models.errors import InputError, SolverError

OBJECTS_PER_COLLECTION = 1_000_000
"""Loading makes half a million objects, all of which stay. At Python's 700, a fifth of its time goes on those."""

app = typer.Typer(
    help="Decide what to make, how much and in which order, when changeovers depend on what ran before.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
ProblemPath = Annotated[
    Path,
    typer.Argument(
        metavar="PROBLEM", help="A workbook, a folder of CSV files, or a .json, .psp, .dzn or .dat file."
    ),
]
PlanPath = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan as .json, .csv or a workbook.")]
OutPath = Annotated[
    Path, typer.Argument(metavar="OUT", help="A .json or .xlsx file, or a folder for CSV files.")
]
Decimal = Annotated[str | None, typer.Option(help="point or comma, where 1,234 could be read both ways.")]
DateOrder = Annotated[str | None, typer.Option(help="day_first or month_first, where 03/04/2027 could be.")]
Bucket = Annotated[str | None, typer.Option(help="day, week or month: what dated orders are put into.")]
Encoding = Annotated[str | None, typer.Option(help="The code page of CSV files that are not Unicode.")]
MappingPath = Annotated[
    Path | None, typer.Option(metavar="FILE.toml", help="What each sheet and column of an export is.")
]
ONLY_LOTS_COUNT = (
    "Of `lots`, the period, line, item and quantity are read. Edits to times or the run list are not."
)
READING_OPTIONS = ("decimal", "date_order", "bucket", "encoding", "mapping")


PlanOut = Annotated[
    list[Path] | None, typer.Option(help="Save as .json, .csv, .xlsx or .html. May be repeated.")
]


def _inspect(context: typer.Context, argument: str = "path") -> Any:
    """The command's PROBLEM, under its options for reading."""
    from lotsizing.io.drafts import offering_draft

    path, options = Path(context.params[argument]), {name: context.params[name] for name in READING_OPTIONS}
    with offering_draft(path, options["mapping"], context.params.get("draft")):
        return lotsizing.inspect(path, **options)


def _read(context: typer.Context, argument: str = "path") -> Any:
    """As `_inspect`, and it says what was skipped or assumed."""
    found = _inspect(context, argument)
    for note in (*found.assumptions, *found.notes):
        print(f"Note: {note}", file=sys.stderr)
    return found


@app.command()
def solve(
    context: typer.Context,
    path: ProblemPath,
    method: Annotated[str, typer.Option(help="See `lotsizing methods`.")] = "auto",
    solver: Annotated[
        str, typer.Option(help="highs, gurobi, cplex, scip, or another that Pyomo knows.")
    ] = "highs",
    time_limit: Annotated[float, typer.Option(help="Seconds for building, solving and checking.")] = 60,
    gap: Annotated[float, typer.Option(help="Stop once the plan is proved this close to the best.")] = 1e-4,
    threads: Annotated[int | None, typer.Option(help="Cores to use.  [default: all]")] = None,
    seed: Annotated[int, typer.Option(help="Seed of all random choices.")] = 0,
    work_limit: Annotated[
        float | None, typer.Option(help="In place of time: the result then repeats exactly.")
    ] = None,
    out: PlanOut = None,
    start: Annotated[
        Path | None,
        typer.Option(help="An earlier plan to improve on, such as last week's. Periods match by label."),
    ] = None,
    change_cost: Annotated[
        float | None,
        typer.Option(help="For each unit by which a line, item and period differs from --start."),
    ] = None,
    keep: Annotated[
        int | None, typer.Option(metavar="PERIODS", help="Freeze this many first periods of --start.")
    ] = None,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="An option of the method.")
    ] = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    bucket: Bucket = None,
    encoding: Encoding = None,
    mapping: MappingPath = None,
) -> None:
    """Find a plan and print it. Exit code 0: a plan; 1: none; 2: bad input."""
    from lotsizing.methods.registry import choose
    from lotsizing.reporting import words

    _require_writable(out, path, start, mapping)
    for name, value in (("--keep", keep), ("--change-cost", change_cost)):
        if value is not None and start is None:
            raise InputError(f"{name}: needs the earlier plan. Give it with --start.")
    found = _read(context)
    problem = found.problem
    if keep is not None and start is not None:
        if problem.kind == "capacitated" and not 1 <= keep <= problem.n_periods:
            raise InputError(f"--keep: must be from 1 to {problem.n_periods}, not {keep}.")
        problem = lotsizing.keep(problem, start, keep)
    options = dict(map(_parse_option, option or []))
    choose(method, problem, options)
    print(found.gist, *(f"Warning: {text}" for text in found.warnings), "", sep="\n", flush=True)
    limits: dict[str, Any] = {"gap": gap, "threads": threads, "seed": seed, "work_limit": work_limit}
    plan = lotsizing.solve(
        problem, method, solver, time_limit, start=start, change_cost=change_cost, **limits, **options
    )
    shown = words.summary(plan, [*found.warnings, *found.assumptions])
    try:
        _save(plan, out or [])
    finally:
        print(shown)
        if plan.cost is not None:
            print("\n" + words.schedule(plan, shutil.get_terminal_size((100, 24)).columns))
    raise typer.Exit(0 if plan.cost is not None else 1)


def _require_writable(targets: list[Path] | None, *inputs: Path | None) -> None:
    from lotsizing.io.files import require_writable
    from lotsizing.io.plans import files_for

    for file in (file for target in targets or [] for file in files_for(target)):
        require_writable(file, inputs=filter(None, inputs))


def _save(plan: Any, targets: list[Path]) -> None:
    """One that fails does not keep the others from being saved."""
    from lotsizing.io.files import keep_copy

    faults = []
    for target in targets:
        try:
            keep_copy(target, unless_plan=True)
            plan.write(target)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))


@app.command()
def inspect(
    context: typer.Context,
    path: ProblemPath,
    draft: Annotated[
        Path | None,
        typer.Option(metavar="FILE.toml", help="Save a mapping that says what was found, to edit."),
    ] = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    bucket: Bucket = None,
    encoding: Encoding = None,
    mapping: MappingPath = None,
) -> None:
    """Show what was read, from where and in which units, each line's load, and what looks wrong."""
    from lotsizing.io.drafts import save_draft

    found = _inspect(context)
    if draft:
        save_draft(found.draft, draft)
    print(found.text(shutil.get_terminal_size((100, 24)).columns))


@app.command()
def check(
    context: typer.Context,
    path: ProblemPath,
    plan: PlanPath,
    out: PlanOut = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    bucket: Bucket = None,
    encoding: Encoding = None,
    mapping: MappingPath = None,
) -> None:
    """Re-price a plan, or list each rule that it breaks. Exit code 0: valid; 1: broken; 2: bad input."""
    from lotsizing.plan import record_of
    from lotsizing.reporting import attention, words
    from models.wording import number

    _require_writable(out, path, plan, mapping)
    problem = _read(context).problem
    record = record_of(problem, plan)
    verdict = lotsizing.check(problem, record.to_dict())
    if plan.suffix.lower() == ".xlsx" and problem.kind == "capacitated":
        print(f"Note: {ONLY_LOTS_COUNT}", file=sys.stderr)
    print(verdict)
    if not verdict.valid:
        if out:
            print("Nothing was saved: only a plan that keeps every rule is.", file=sys.stderr)
        raise typer.Exit(1)
    for cause, cost in verdict.costs.items():
        if cost:
            print(f"  {cause:<13}{number(cost)}")
    if record.cost is not None and not verdict.agrees_with(record.cost):
        print(f"The file itself says {number(record.cost)}, which is not right for these lots.")
    checked = lotsizing.read_plan(problem, record.to_dict())
    for line in words.findings_in_words([own for own in attention.findings(checked) if own.is_urgent]):
        print(line)
    _save(checked, out or [])


@app.command()
def compare(
    context: typer.Context,
    path: ProblemPath,
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A plan, such as your own.")],
    new: Annotated[
        Path, typer.Argument(metavar="NEW", help="Another plan for that problem, or for --new-problem.")
    ],
    new_problem: Annotated[
        Path | None, typer.Option(metavar="PROBLEM", help="The scenario that NEW is for.")
    ] = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    bucket: Bucket = None,
    encoding: Encoding = None,
    mapping: MappingPath = None,
) -> None:
    """Show what one plan saves on another, by cause, and what is late in each."""
    from lotsizing.api import read_both
    from lotsizing.planning import comparison

    problem = _read(context).problem
    other = _read(context, "new_problem").problem if new_problem else None
    print(comparison.in_words(*read_both(problem, old, new, other)))


@app.command()
def roll(
    context: typer.Context,
    path: ProblemPath,
    plan: PlanPath,
    out: OutPath,
    periods: Annotated[int, typer.Option(help="How many periods have run.")] = 1,
    actuals: Annotated[
        Path | None,
        typer.Option(metavar="LOTS", help="The lots that really ran in them, whatever rules they broke."),
    ] = None,
    stock: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The stock that was counted after them: item and quantity."),
    ] = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    bucket: Bucket = None,
    encoding: Encoding = None,
    mapping: MappingPath = None,
) -> None:
    """Write the problem that is left once a plan's first periods have run. A workbook keeps its layout."""
    from lotsizing.io.files import keep_copy, refuse_inputs

    refuse_inputs(out, filter(None, (path, plan, actuals, stock, mapping)))
    found = _read(context)
    later = lotsizing.roll(found.problem, plan, periods, actuals, stock)
    keep_copy(out)
    lotsizing.write(later, out, like=found)


@app.command()
def convert(
    context: typer.Context,
    path: ProblemPath,
    out: OutPath,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    bucket: Bucket = None,
    encoding: Encoding = None,
    mapping: MappingPath = None,
) -> None:
    """Write a problem in another format."""
    from lotsizing.io.files import keep_copy, refuse_inputs

    refuse_inputs(out, [path])
    problem = _read(context).problem
    keep_copy(out)
    lotsizing.write(problem, out)


@app.command()
def template(
    out: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="A new file.")],
    plant: Annotated[
        bool, typer.Option("--plant", help="60 items on 3 lines, with shifts and dated orders.")
    ] = False,
) -> None:
    """Write a filled-in example workbook that explains its columns."""
    from lotsizing.io.files import write_safely
    from lotsizing.io.sheets.template import template

    if out.suffix.lower() != ".xlsx" or out.exists():
        raise InputError(f"{out}: name a new file that ends in .xlsx.")
    write_safely(out, template(plant))


@app.command()
def board(
    context: typer.Context,
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[PROBLEM]", help="What to open. Without it, your latest work goes on."),
    ] = None,
    port: Annotated[int, typer.Option(help="On 127.0.0.1. 0 takes any that is free.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    folder: Annotated[
        Path | None, typer.Option(help="Where work is kept.  [default: in your user's data folder]")
    ] = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    bucket: Bucket = None,
    encoding: Encoding = None,
    mapping: MappingPath = None,
) -> None:
    """Open the planning board in your browser, and print its address. It needs the extra [board]."""
    if not all(map(find_spec, ("nicegui", "filelock", "platformdirs"))):
        raise InputError('The board needs its extra. In the project\'s folder, run: pip install ".[board]"')
    from lotsizing.board.server import serve

    serve(path, {name: context.params[name] for name in READING_OPTIONS}, port, not no_browser, folder)


@app.command()
def methods() -> None:
    """List what each method handles, and which solvers are installed."""
    from lotsizing.methods.registry import METHODS
    from lotsizing.solvers.catalogue import BACKENDS

    for method in METHODS.values():
        options = [f"{name}={json.dumps(value)}" for name, value in method.options.items()]
        print(f"{method.name:<17}{method.summary}")
        for heading, parts in (
            ("problems", method.modules),
            ("handles", sorted(method.features)),
            ("options", options),
        ):
            if parts:
                print(
                    textwrap.fill(
                        f"{heading}: {', '.join(parts)}",
                        110,
                        initial_indent=" " * 17,
                        subsequent_indent=" " * 19,
                    )
                )
    print("\nSolvers")
    for name, backend in BACKENDS.items():
        print(f"{name:<17}{'installed' if backend.installed else f'missing: pip install {backend.package}'}")


def _parse_option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--option: write NAME=VALUE, not {text!r}.")
    try:
        return name, json.loads(value.lower())
    except ValueError:
        return name, value


def main() -> None:
    prepare_streams()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are the search's
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)  # or Python's last collection walks through all that was loaded
    try:
        app(prog_name="lotsizing")
    except (InputError, SolverError, MemoryError) as error:
        print(
            f"Error: {str(error) or 'out of memory. Split the problem, or use a larger machine.'}",
            file=sys.stderr,
        )
        sys.exit(2)
