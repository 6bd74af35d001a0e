"""The `lotsizing` command. Each command imports what it needs, so that `--help` is quick."""

import json
import shutil
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import lotsizing
from models.errors import InputError, SolverError

app = typer.Typer(
    help="Decide what to make, how much and in which order, when changeovers depend on what ran before.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
ProblemPath = Annotated[Path, typer.Argument(metavar="PROBLEM", help="A .json, .psp, .dzn or .dat file.")]


@app.command()
def solve(
    path: ProblemPath,
    method: Annotated[str, typer.Option(help="See `lotsizing methods`.")] = "auto",
    solver: Annotated[
        str, typer.Option(help="highs, gurobi, cplex, scip, or another that Pyomo knows.")
    ] = "highs",
    time_limit: Annotated[float, typer.Option(help="Seconds for building, solving and checking.")] = 60,
    gap: Annotated[float, typer.Option(help="Stop once the plan is proved this close to the best.")] = 1e-4,
    threads: Annotated[int | None, typer.Option(help="Cores to use.  [default: all]")] = None,
    seed: Annotated[int, typer.Option(help="Seed of all random choices.")] = 0,
    out: Annotated[Path | None, typer.Option(help="Save the plan here. The suffix picks the format.")] = None,
    start: Annotated[Path | None, typer.Option(help="An earlier plan to improve on.")] = None,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="An option of the method.")
    ] = None,
) -> None:
    """Find a plan and print it. Exit code 0: a plan; 1: none; 2: bad input."""
    from lotsizing import formats, text
    from lotsizing.formats.files import require_writable
    from lotsizing.methods.table import choose

    if out is not None:
        formats.suffix_of(out, formats.PLAN_SUFFIXES)
        require_writable(out, inputs=[path])
    problem = lotsizing.read(path)
    options = dict(map(_parse_option, option or []))
    choose(method, problem, options)
    plan = lotsizing.solve(
        problem, method, solver, time_limit, gap=gap, threads=threads, seed=seed, start=start, **options
    )
    try:
        if out is not None:
            plan.write(out)
    finally:
        print(text.summary(plan))
        if plan.cost is not None:
            print("\n" + text.schedule(plan, shutil.get_terminal_size((100, 24)).columns))
    raise typer.Exit(0 if plan.cost is not None else 1)


@app.command()
def check(
    path: ProblemPath, plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan's file.")]
) -> None:
    """Re-price a plan, or list each rule that it breaks. Exit code 0: valid; 1: broken; 2: bad input."""
    from lotsizing.checking.verdict import number
    from lotsizing.plan import record_of

    verdict = lotsizing.check(lotsizing.read(path), plan)
    print(verdict)
    if not verdict.valid:
        raise typer.Exit(1)
    for cause, cost in verdict.costs.items():
        if cost:
            print(f"  {cause:<13}{number(cost)}")
    stated = record_of(plan).cost
    if stated is not None and abs(stated - verdict.cost) > 1e-6 * verdict.cost:
        print(f"The file itself says {number(stated)}, which is not right for these lots.")


@app.command()
def convert(
    path: ProblemPath, out: Annotated[Path, typer.Argument(metavar="OUT", help="A .json file.")]
) -> None:
    """Write a problem in another format."""
    from lotsizing.formats.files import require_writable

    require_writable(out, inputs=[path])
    lotsizing.write(lotsizing.read(path), out)


@app.command()
def methods() -> None:
    """List what each method handles, and which solvers are installed."""
    from lotsizing.methods.table import METHODS
    from lotsizing.solvers.catalogue import BACKENDS

    for method in METHODS.values():
        print(f"{method.name:<17}{method.summary}\n{'':<17}problems: {', '.join(method.modules)}")
        if method.features:
            print(f"{'':<17}handles: {', '.join(sorted(method.features))}")
        if method.options:
            print(
                f"{'':<17}options: {', '.join(f'{name}={json.dumps(value)}' for name, value in method.options.items())}"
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
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console's code page may lack a letter of an item's name
    try:
        app(prog_name="lotsizing")
    except (InputError, SolverError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
