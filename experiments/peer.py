"""The outside solver that the discrete benchmark compares with: the package discrete-optimization.

It runs as a script in a process of its own, under the trial's memory cap, because OR-Tools and highspy
cannot share one. PEER_PYTHON names another environment's Python for it. Our checker prices its plan.
"""

import json
import os
import subprocess
import sys
import time
from typing import Any

START_SECONDS = 60


def solve(problem: Any, trial: Any) -> dict[str, Any]:
    import lotsizing

    request = {
        **problem.to_dict(),
        "solver": trial.method,
        "seconds": trial.time_limit,
        "threads": trial.threads,
    }
    command = [os.environ.get("PEER_PYTHON", sys.executable), "-I", __file__]
    timeout = 1.2 * trial.time_limit + START_SECONDS
    done = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, timeout=timeout)
    if "No module named" in done.stderr:
        raise lotsizing.UnsupportedError('the peer is not installed: pip install ".[benchmark]"')
    if done.returncode:
        raise RuntimeError(done.stderr.strip().rpartition("\n")[2])
    reply = json.loads(done.stdout.splitlines()[-1])
    lots = [{"period": t + 1, "item": problem.items[i], "quantity": 1} for t, i in sorted(reply["units"])]
    verdict = lotsizing.check(problem, lots)
    if not verdict.valid:
        return {"status": "unknown", "seconds": reply["seconds"]}
    return {
        "status": "optimal" if reply["proved"] else "feasible",
        "cost": verdict.cost,
        "seconds": reply["seconds"],
    }


def _run_peer(request: dict[str, Any]) -> dict[str, Any]:
    import didppy
    from discrete_optimization.generic_tools.cp_tools import ParametersCp
    from discrete_optimization.lotsizing.capacitatedmultiitem.problem import CapacitatedMultiItemLSP
    from discrete_optimization.lotsizing.capacitatedmultiitem.solvers import cpsat_scheduling, dp, sa_fast

    size, seconds = len(request["items"]), request["seconds"]
    problem = CapacitatedMultiItemLSP(
        nb_items=size,
        horizon=len(request["demand"][0]),
        demands=request["demand"],
        capacity_machine=1,
        changeover_costs=request["setup_cost"],
        stock_cost_per_type=request["holding_cost"],
        stock_capacity=None,
        allow_delays=False,
        delay_cost_per_type=[100_000.0] * size,
    )
    if request["solver"] == "annealing":
        # It has no time limit, so two short runs compile it and find how many iterations fit.
        for iterations in (10, 200_000):
            began = time.monotonic()
            sa_fast.SimulatedAnnealingLotSizingSolverFast(problem, max_iterations=iterations).solve()
        iterations = int(iterations * seconds / (time.monotonic() - began))
        solver = sa_fast.SimulatedAnnealingLotSizingSolverFast(problem, max_iterations=iterations)
        settings = {"seed": 0}
    elif request["solver"] == "dp":
        solver = dp.DpSchedCapacitatedLotSizingSolver(problem)
        settings = {"time_limit": seconds, "threads": request["threads"], "solver": didppy.CABS}
    else:
        solver, parameters = (
            cpsat_scheduling.CpSatSchedulingCapacitatedLotSizing(problem),
            ParametersCp.default_cpsat(),
        )
        parameters.nb_process = request["threads"]
        settings = {"time_limit": seconds, "parameters_cp": parameters}
    began = time.monotonic()
    solver.init_model()
    best = solver.solve(**settings).get_best_solution()
    return {
        "units": [
            (int(lot.period), int(lot.item)) for lot in (best.productions if best else []) if lot.quantity
        ],
        "proved": solver.status_solver.name == "OPTIMAL",
        "seconds": round(time.monotonic() - began, 3),
    }


if __name__ == "__main__":
    print("\n" + json.dumps(_run_peer(json.load(sys.stdin))))
