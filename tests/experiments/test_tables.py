"""Every table on made-up results, with timeouts and crashes among them. The cells are worked out by hand."""

import math
from dataclasses import replace
from importlib import import_module

import pandas as pd
import pytest

import lotsizing
from experiments import Instance, Scope, Trial, benchmark, guimaraes, kovacs, trials
from experiments.catalogue import find
from experiments.layout import as_text
from experiments.results import as_table
from preprocessing import sequences

LIMIT = 10


def optimal(cost, seconds, **more):
    return {"status": "optimal", "cost": cost, "bound": cost, "seconds": seconds, **more}


def plan(cost, seconds, bound=None):
    return {"status": "feasible", "cost": cost, "bound": bound, "seconds": seconds}


def infeasible(seconds):
    return {"status": "infeasible", "seconds": seconds}


def nothing(seconds):
    return {"status": "unknown", "seconds": seconds}


TIMEOUT, CRASH = nothing(10.02), {"status": "crashed", "seconds": 0.001, "error": "exit code -9"}
NO_MEMORY = {"status": "out of memory", "seconds": 0.002, "error": "bad_alloc"}


def definition(name):
    return import_module(f"experiments.definitions.{name}")


def made_up(name, outcomes, **cell):
    """By label, an outcome for each of some instances of one cell. The trials are the experiment's own."""
    every, results = list(find(name).trials(Scope())), []
    for label, own in outcomes.items():
        trial = next(trial for trial in every if (trial.label or trial.method) == label)
        for seed, outcome in enumerate(own):
            instance = replace(trial.instance, arguments=trial.instance.arguments | cell | {"seed": seed})
            results.append(trials.result_of(replace(trial, instance=instance, time_limit=LIMIT), outcome))
    return as_table(results)


def assert_cells(row, expected):
    shown = {name: None if pd.isna(row[name]) else row[name] for name in expected}
    assert shown == pytest.approx(expected)


def instances(every, without_a_plan, unsettled):
    return {"Instances: all": every, "Instances: infeasible": without_a_plan, "Instances: open": unsettled}


BATCH_RUNS = {
    "sabsp": [optimal(100, 2), plan(230, 10.01), infeasible(4), CRASH, TIMEOUT, optimal(50, 6)],
    "regenerative": [plan(110, 0.05), plan(200, 3), nothing(0.55), plan(999, 10.01), NO_MEMORY, nothing(0.4)],
    "auto": [
        optimal(100, 1),
        optimal(200, 1),
        infeasible(1),
        optimal(300, 1),
        plan(70, 10, 60),
        optimal(50, 1),
    ],
}


@pytest.mark.parametrize("number", [12, 14, 15])
def test_jordan_and_drexls_means_are_over_finished_runs_and_proved_optima(number):
    name = f"jordan_drexl_table{number}"
    (row,) = definition(name).rows(made_up(name, BATCH_RUNS))
    assert_cells(
        row,
        instances(6, 1, 1)
        | {"Finished: sabsp": 3, "Finished: regenerative": 4, "Finished: auto": 5, "Failed": 2}
        | {"Time (s): sabsp": 4, "Time (s): regenerative": 1, "Time (s): auto": 1}
        | {"regenerative above optimum: mean (%)": 5, "regenerative above optimum: most (%)": 10}
        | {"regenerative above optimum: no plan": 1},
    )


def test_table_13_counts_the_finished_runs_of_the_papers_variant():
    results = made_up("jordan_drexl_table12", BATCH_RUNS)
    (row,) = definition("jordan_drexl_table12").table13(results)
    assert list(row.values())[2:] == [6, 0, 1, 3, 4, None, None, 2]
    assert results.options[results.label == "regenerative"].iloc[0] == {"merged": True, "regenerative": True}


def test_without_a_proved_optimum_nothing_is_said_of_the_distance_from_it():
    (row,) = definition("jordan_table5").rows(made_up("jordan_table5", {"gabsp": [plan(7, 1)]}))
    assert_cells(
        row,
        instances(1, 0, 1) | {"gabsp above optimum: mean (%)": None, "gabsp above optimum: no plan": None},
    )


def test_jordans_table_5_tells_a_missed_plan_from_a_crash_and_from_no_plan_at_all():
    outcomes = {"gabsp": BATCH_RUNS["regenerative"], "auto": BATCH_RUNS["auto"]}
    (row,) = definition("jordan_table5").rows(made_up("jordan_table5", outcomes))
    assert_cells(
        row,
        instances(6, 1, 1)
        | {"gabsp above optimum: mean (%)": 5, "gabsp above optimum: no plan": 1, "Time (s): gabsp": 1}
        | {"Failed": 1, "Paper: mean (%)": 0.07, "Paper: no plan": 0, "Paper: infeasible": 2},
    )


def of_one_instance(results, label):
    return results.assign(instance=results.instance.mask(results.label == label, "one"), instance_seed=0)


TRIALS = [plan(100, 1), plan(104, 2), nothing(3), CRASH, TIMEOUT, plan(150, 10.01)]


def test_jordans_table_6_counts_as_unsuccessful_only_trials_that_ran_to_their_end():
    results = of_one_instance(made_up("jordan_table6", {"gabsp": TRIALS}), "gabsp")
    (row,) = definition("jordan_table6").rows(results)
    expected = {"Trials": 6, "Finished: gabsp": 3, "Time (s): gabsp": 2, "No plan": 1, "Above best (%)": 2}
    assert_cells(row, expected | {"Failed": 1, "Paper: time (s)": 20})


def test_section_52_takes_its_bound_and_its_proofs_from_item_availability():
    name, relaxed = "jordan_section52", "item availability"
    first = of_one_instance(made_up(name, {"gabsp": TRIALS, relaxed: [optimal(80, 1)]}), "gabsp")
    others = made_up(
        name, {"gabsp": [TIMEOUT, nothing(2), nothing(2)], relaxed: [TIMEOUT, infeasible(1), CRASH]}
    )
    (row,) = definition(name).rows(pd.concat([first, others[others.instance_seed > 0]], ignore_index=True))
    assert_cells(
        row,
        {"Instances: with a plan": 1, "Instances: infeasible": 1, "Instances: undecided": 1, "Trials": 8}
        | {"Finished: gabsp": 5, "Time (s): gabsp": 2, "No plan": 1, "Failed": 2}
        | {"Above (%): best trial": 2, "Above (%): bound": 27.5},
    )


TSPTW = [optimal(9, 1), optimal(9, 3), infeasible(0.1), plan(12, 4), TIMEOUT, CRASH]
AUTO = [optimal(9, 1), optimal(9, 1), infeasible(0.1), optimal(11, 4), infeasible(2), plan(8, 10, 7)]


def test_salomons_table_17_tells_optimal_from_infeasible():
    results = made_up("salomon_table17", {"tsptw": TSPTW, "auto": AUTO})
    (row,) = definition("salomon_table17").rows(results)
    assert_cells(
        row,
        instances(6, 2, 1)
        | {
            "Optimal: tsptw": 2,
            "Optimal: auto": 3,
            "Proved infeasible: tsptw": 1,
            "Proved infeasible: auto": 2,
        }
        | {"Time (s): tsptw": 2, "Time (s): auto": 2, "Failed": 1, "Paper: of 30": 30},
    )
    results = made_up("salomon_table17", {"tsptw": TSPTW}, items=5)
    assert definition("salomon_table17").figures(results)["figure2"].data[0].y.tolist() == [2]


def test_salomons_figure_1_has_no_point_where_a_run_did_not_finish():
    outcomes = {
        "tsptw": [optimal(9, 1), TIMEOUT, CRASH],
        "auto": [optimal(9, 1), optimal(8, 2), optimal(7, 6)],
    }
    (row,) = definition("salomon_figure1").rows(made_up("salomon_figure1", outcomes))
    assert_cells(row, {"tsptw: N = 3": None, "auto: N = 3": 3, "Not finished": 2, "Failed": 1})


def test_the_two_discrete_models_lps_are_shares_of_proved_optima():
    outcomes = {
        "dlsp-period": [optimal(100, 8, rows=10, lp=20), plan(300, 10.1, 90) | {"rows": 20, "lp": 80}, CRASH],
        "dlsp": [
            optimal(100, 1, rows=5, lp=90),
            optimal(200, 3, rows=7, lp=200),
            TIMEOUT | {"rows": 9, "lp": 1},
        ],
    }
    (row,) = definition("salomon_models").rows(made_up("salomon_models", outcomes))
    assert_cells(
        row,
        instances(3, 0, 1)
        | {
            "Rows: dlsp-period": 15,
            "Rows: dlsp": 7,
            "LP (%): dlsp-period": 30,
            "LP (%): dlsp": 95,
            "Failed": 1,
        }
        | {"Finished: dlsp-period": 1, "Finished: dlsp": 2, "Time (s): dlsp-period": 8, "Time (s): dlsp": 2},
    )


IR = [optimal(9, 1), optimal(9, 2), optimal(9, 6), infeasible(0.1), plan(12, 10, 11)]
SR = [optimal(9, 7), CRASH, plan(10, 10.01, 8), TIMEOUT, TIMEOUT]


@pytest.mark.parametrize("name", ["kovacs_table1", "kovacs_table2"])
def test_kovacs_shares_leave_out_infeasible_instances(name):
    (row,) = kovacs.comparison_rows(made_up(name, {"IR": IR, "SR": SR}, items=4, periods=10))
    assert_cells(
        row,
        instances(5, 1, 1)
        | {
            "Solved (%): IR": 75,
            "Solved (%): SR": 25,
            "Failed": 1,
            "Paper (s): IR": 2.44,
            "Paper (s): SR": 6.72,
        }
        | {"Time (s): IR": 3, "Time (s): IR*": 1, "Time (s): SR": 7, "Time (s): auto": None},
    )


def test_kovacs_table_3_keeps_the_instances_with_backlog_apart():
    (row,) = definition("kovacs_table3").rows(made_up("kovacs_table3", {"IR": IR, "IRb": SR}))
    expected = {
        "Solved (%): IR": 75,
        "Solved (%): IRb": 20,
        "Time (s): IR": 3,
        "Time (s): IRb": 7,
        "Failed": 1,
    }
    assert_cells(row, instances(10, 1, 5) | expected)


def test_the_zero_switch_table_says_how_many_pairs_it_leaves_out():
    pairs = {
        False: [optimal(100, 1), optimal(100, 5), optimal(100, 1), optimal(100, 1), CRASH],
        True: [optimal(100, 1.5), optimal(102, 2), infeasible(1), plan(150, 10), optimal(100, 1)],
    }
    results = pd.concat(
        made_up("kovacs_zero_switch", {"IR": own}, zero_switch=rule) for rule, own in pairs.items()
    )
    rows = definition("kovacs_zero_switch").rows(results.assign(rate=results.instance_seed))
    assert [row["IR"] for row in rows] == pytest.approx([2, 1, 2, 1, 0, 1, 3])


PRICED = {
    "eval": [plan(102, 4), plan(208, 10.02), CRASH],
    "rnd": [plan(101, 2), TIMEOUT, NO_MEMORY],
    "auto": [optimal(100, 1), plan(204, 10, 200), plan(330, 10, 300)],
}
DEVIATIONS = (
    {"Instances": 3, "Plans: eval": 2, "Plans: rnd": 1, "Plans: auto": 3, "Failed": 2}
    | {"Deviation (%): eval": 3, "Deviation (%): rnd": 1, "Deviation (%): auto": 4}
    | {"Time (s): eval": 7.01, "Time (s): rnd": 6.01, "Time (s): auto": 7}
)


def test_guimaraes_table_2_says_how_many_runs_its_means_are_over():
    *_, overall = definition("guimaraes_table2").rows(made_up("guimaraes_table2", PRICED))
    assert_cells(
        overall, DEVIATIONS | {"Paper (%): eval": 1.12, "Paper (s): RPF": 343.2, "Paper (s): eval": 1084.7}
    )


@pytest.mark.parametrize(("number", "deviation", "seconds"), [(4, 0.22, 58.8), (5, 1.06, 2340.7)])
def test_guimaraes_tables_4_and_5_do_so_too(number, deviation, seconds):
    name = f"guimaraes_table{number}"
    (row,) = guimaraes.shortcut_rows(made_up(name, PRICED), definition(name).PAPER)
    assert_cells(row, DEVIATIONS | {"Paper (%): eval": deviation, "Paper (s): fp": seconds})


@pytest.mark.parametrize("name", ["capacitated_benchmark", "discrete_benchmark"])
def test_our_gaps_count_proofs_of_infeasibility_and_crashes_apart(name):
    (row,) = benchmark.gap_rows(
        made_up(name, {"auto": [optimal(9, 1), infeasible(2), plan(11, 10, 10), CRASH]})
    )
    expected = {"Runs": 4, "Plans": 2, "Optimal": 1, "Infeasible": 1, "Failed": 1}
    assert_cells(row, expected | {"Gap (%): mean": 5, "Gap (%): worst": 10, "Seconds: median": 2})


def test_a_crash_or_two_timeouts_give_no_speed_up():
    outcomes = {
        "auto": [optimal(9, 1), optimal(9, 1.25), optimal(9, 5), TIMEOUT],
        "item-related": [optimal(9, 2), plan(9, 10), CRASH, TIMEOUT],
    }
    factor, pairs = definition("capacitated_proofs").speed_up(made_up("capacitated_proofs", outcomes))
    assert (factor, pairs) == (pytest.approx(math.sqrt(2 * 8)), 2)


def test_the_varied_plants_count_plans_and_crashes():
    outcomes = {
        "auto": [plan(110, 10, 100), optimal(50, 1), CRASH],
        "arc": [optimal(100, 3), TIMEOUT, TIMEOUT],
    }
    row, _ = definition("varied_plants").rows(made_up("varied_plants", outcomes))
    expected = {"Plants": 3, "Plans": 2, "Proved": 1, "Failed": 1, "Over 5%": 1}
    assert_cells(row, expected | {"Over the best (%): mean": 5, "Gap (%): worst": 10})


@pytest.mark.parametrize("name", ["plant_benchmark", "plant_rules_benchmark", "added_rows_benchmark"])
def test_a_table_with_a_row_for_each_run_shows_how_it_ended(name):
    report = find(name).report(made_up(name, {"auto": [plan(110, 10, 100), TIMEOUT, CRASH]}))
    lines = [line for line in report.splitlines() if {"feasible", "unknown", "crashed"} & {*line.split()}]
    assert ["10.0" in line.replace("110.0", "").replace("100.0", "") for line in lines] == [
        True,
        False,
        False,
    ]


def test_a_trial_works_out_its_own_sequences():
    problem = lotsizing.generators.kovacs(3, 2)
    before = sequences.efficient_sequences(problem.lines[0].setup_time)
    trial = Trial(Instance("lotsizing.generators.kovacs", {"items": 3, "periods": 2}), "item-related", 60)
    assert trials._in_child(lambda message: None, trial)["status"] == "optimal"
    assert sequences.efficient_sequences(problem.lines[0].setup_time) is not before


def test_a_table_without_rows_says_so():
    assert as_text([]) == "No runs."
