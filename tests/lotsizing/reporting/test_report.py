import numpy as np
import pytest

import lotsizing
from lotsizing.generators import drinks, jobs
from tests.support.browser import needs_chromium, opened
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS

HOSTILE = "</script><script>window.hacked=1</script><img src=x onerror='window.hacked=1'>"


@needs_chromium
def test_the_report_draws_offline_and_names_stay_text(tmp_path):
    names = {
        "items": [HOSTILE, "<b>$x$ %{y}</b>"],
        "initial_setup": HOSTILE,
        "name": HOSTILE,
        "period_labels": ["<i>", "&amp;", "3"],
        "limits": [{"name": HOSTILE, "of": "made", "at_most": 55}],
    }
    lotsizing.solve(lotsizing.from_dict({**TWO_DRINKS, **names})).write(tmp_path / "report.html")
    with opened(tmp_path / "report.html") as page:
        assert page.locator(".js-plotly-plot .gtitle").count() == 6
        assert page.inner_text("h1") == HOSTILE
        assert set(names["items"]) <= set(page.locator(".legendtext").all_text_contents())
        assert page.pdf().startswith(b"%PDF")


def test_an_item_has_one_colour_in_every_chart():
    plan = lotsizing.solve(drinks(14, 4), gap=0.5)
    gantt, stock = (
        {bar.name: bar.marker.color for bar in plan.plot(chart).data} for chart in ("gantt", "stock")
    )
    assert len(set(stock.values())) == 14
    assert all(colour == stock[name] for name, colour in gantt.items() if name not in ("idle", "changeover"))


@pytest.mark.parametrize(
    "problem",
    [
        lotsizing.from_dict(SALOMON_EXAMPLE),
        jobs(3, 6),
        drinks(8, 3, lines=2),
        lotsizing.from_dict(
            {**TWO_DRINKS, "limits": [{"name": "=L", "of": "made", "total": True, "at_most": 99}]}
        ),
        lotsizing.from_dict({**TWO_DRINKS, "capacity": 5}),
        lotsizing.from_dict({**TWO_DRINKS, "demand": [[0, 0, 0]] * 2}),
    ],
)
def test_every_kind_and_status_can_be_saved_in_every_format(problem, tmp_path):
    plan = lotsizing.solve(problem, gap=0.5)
    for suffix in ("json", "csv", "xlsx", "html"):
        plan.write(tmp_path / f"plan.{suffix}")
        if plan.cost is not None and suffix != "html":
            assert lotsizing.check(problem, tmp_path / f"plan.{suffix}").cost == pytest.approx(plan.cost)
    assert f"<dd>{plan.status}</dd>" in (tmp_path / "plan.html").read_text("utf-8")


def test_the_chart_of_limits_shows_where_each_binds_or_is_broken():
    limits = [
        {"name": "zone", "of": "stock", "periods": [1, 2], "at_most": 25},
        {"name": "crew", "of": "changeovers", "total": True, "at_most": 0, "cost": 1},
    ]
    plan = lotsizing.solve(lotsizing.from_dict({**TWO_DRINKS, "limits": limits}))
    chart = plan.plot("limits").data[0]
    assert np.nan_to_num(chart.z, nan=-1).tolist() == [[0, 1, -1, -1], [0, 0, 0, 2]]
    assert (chart.text[0][1], chart.text[1][3]) == ("<b>25</b><br>≤ 25", "<b>1</b><br>≤ 0")


def test_many_items_are_coloured_by_the_families_that_their_changeovers_show():
    plan = lotsizing.solve(drinks(30, 3), gap=0.5)
    names = [bar.name for bar in plan.plot("stock").data]
    assert len(names) == 5 and all(name.endswith("like it") for name in names)
