"""What a report's figures and verdicts say, read back from their data."""

import io
import re

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Annotation, Text

import actuarial as act
from actuarial import display, plots
from actuarial.reinsurance.sensitivity import Sensitivity
from actuarial.reporting import markup
from actuarial.reporting.figures import _picture, described
from actuarial.reporting.formats import as_text
from actuarial.reporting.page import page


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def shown(monkeypatch):
    """The HTML that the display functions give."""
    parts = []
    monkeypatch.setattr("actuarial.reporting.display._show", parts.append)
    return parts


def crowded_options(recommended):
    """Twenty layers so close together that few can be named."""
    attachments = np.arange(1, 21) * 1e5
    return pd.DataFrame(
        {
            "attachment": attachments,
            "limit": np.inf,
            "cession": 0.0,
            "expected_gain": np.sqrt(attachments),
            "std_gain": 5e5 + attachments / 10,
            "meets_constraint": attachments <= recommended,
            "current": attachments == 3e5,
            "recommended": attachments == recommended,
        }
    )


def drawn(ax, label):
    return next(line.get_xydata() for line in ax.lines if line.get_label() == label)


@pytest.mark.parametrize(("recommended", "words"), [(4e5, "xs 400k"), (1.3e6, "xs 1.3m")])
def test_the_label_at_a_marked_point_is_that_point_s(recommended, words):
    options = crowded_options(recommended)
    ax = plots.efficient_frontier(options)
    labels = {one.xy: one.get_text() for one in ax.texts if isinstance(one, Annotation)}
    assert labels[tuple(drawn(ax, "Recommended")[0])] == words
    assert labels[tuple(drawn(ax, "Current")[0])] == "xs 300k"
    for (risk, _), text in labels.items():
        size, unit = re.fullmatch(r"xs ([\d.]+)([km])", text).groups()
        assert float(size) * {"k": 1e3, "m": 1e6}[unit] == pytest.approx(10 * (risk - 5e5))


@pytest.mark.parametrize("risk", ["std_gain", "value_at_risk", "ruin_probability"])
def test_a_marked_point_s_label_keeps_clear_of_every_point(risk):
    options = act.open_study(act.example_study("retention")).options
    ax = plots.efficient_frontier(options, risk)
    ax.figure.canvas.draw()
    points = ax.transData.transform(np.vstack([line.get_xydata() for line in ax.lines]))
    boxes = [Text.get_window_extent(one) for one in ax.texts if one.get_weight() == "bold"]
    near = 8 * ax.figure.dpi / 72
    assert len(boxes) == 2 and [box.padded(near).count_contains(points) for box in boxes] == [0, 0]


def test_the_options_that_fail_the_constraint_are_crossed():
    ax = plots.efficient_frontier(crowded_options(1.8e6))
    assert drawn(ax, "Fails the constraint")[:, 0].tolist() == [690_000, 700_000]


@pytest.mark.parametrize(("bound", "least"), [(0.005, "≤ 0.001%"), (1e-7, "≤ 0.000001%")])
def test_a_nil_chance_of_ruin_is_drawn_within_the_constraint_and_called_a_bound(bound, least):
    options = crowded_options(1e5).assign(ruin_probability=np.linspace(0, 0.5, 20))
    ax = plots.efficient_frontier(options, "ruin_probability", bound)
    [(place, _)] = drawn(ax, "Recommended")
    written = ax.xaxis.get_major_formatter()
    assert place < bound
    assert [written(one) for one in (place / 10, place, 0.01, 10)] == ["", least, "1%", ""]


@pytest.mark.parametrize("estimates", [True, False])
def test_a_chance_of_ruin_is_never_shown_as_nil(estimates):
    table = pd.DataFrame({"ruin_probability": [0, 1e-16, -1e-16, 0.00007, 0.0332, 1]})
    cells = as_text(table, estimates=estimates)["ruin_probability"].tolist()
    assert cells == [*["< 0.001%"] * 3, "0.007%", "3.32%", "100.00%"]


def test_a_pair_that_was_not_fitted_is_blank():
    names = ["a", "b", "c"]
    values = [[1, 0.4, np.nan], [0.4, 1, 0.0], [np.nan, 0.0, 1]]
    ax = plots.heat_map(pd.DataFrame(values, names, names), "Copulas")
    cells = {tuple(np.floor(one.get_position())): one.get_text() for one in ax.texts}
    assert cells == {(0, 0): "40", (1, 1): "0"}


def test_each_cell_of_a_grid_has_its_own_figure():
    table = pd.DataFrame({"limit": [1e6, 2e6] * 2, "attachment": [1e6, 1e6, 3e6, 3e6]})
    ax = plots.layer_grid(table.assign(premium_rate=[0.1, 0.15, 0.02, 0.03]), "premium_rate", "")
    limits, attachments = ([t.get_text() for t in a.get_ticklabels()] for a in (ax.xaxis, ax.yaxis))
    cells = {
        (
            limits[int(one.get_position()[0])],
            attachments[int(one.get_position()[1])],
        ): one.get_text()
        for one in ax.texts
    }
    assert cells == {
        ("1m", "1m"): "10%",
        ("2m", "1m"): "15%",
        ("1m", "3m"): "2%",
        ("2m", "3m"): "3%",
    }


def test_the_amse_is_least_within_the_range_that_is_not_shaded():
    result = act.hill_amse(np.random.default_rng(3).lognormal(0, 1.5, 8000))
    (shade,) = plots.amse(result).patches
    searched = result.table[result.table["k"] < shade.get_x()]
    assert searched.loc[searched["amse"].idxmin(), "k"] == result.k


def test_each_layer_s_name_stands_beside_its_own_band():
    claims = pd.DataFrame({"year": [2020, 2021], "amount": [3e6, 9e6]})
    experience = act.as_if(claims, pd.Series({2020: 5e7, 2021: 5e7}), 2022)
    ax = plots.tower(experience, {"Low": act.Layer(3e6, 1e6), "High": act.Layer(5e6, 4e6)})
    assert {one.get_text(): one.xy[1] for one in ax.texts} == pytest.approx(
        {"Low": 2e6, "High": 6e6}
    )
    assert "As-if claims: 3m to 9m" in described(ax.figure)


@pytest.mark.parametrize(
    ("p_value", "words"),
    [
        (0.4, "Passes.</strong> <span>Level (p-value 0.4)."),
        (0.02, "Doubt.</strong> <span>Drifts"),
        (np.nan, "too few"),
    ],
)
def test_a_verdict_follows_its_test(p_value, words, shown):
    display.p_value_verdict(p_value, "Level", "Drifts")
    assert words in shown[0]


def test_a_report_s_verdict_changes_with_the_claims(tmp_path, command):
    pages = {}
    for name, counts in {
        "even": [5, 6, 4, 5, 5, 6, 4, 5],
        "wild": [0, 16, 1, 0, 18, 1, 0, 4],
    }.items():
        years = np.repeat(range(2016, 2024), counts)
        sizes = 1e6 * (1 + np.random.default_rng(1).pareto(2, years.size))
        pd.DataFrame({"year": years, "amount": sizes}).to_csv(tmp_path / f"{name}.csv", index=False)
        (tmp_path / f"{name}.toml").write_text(
            f'kind = "treaty"\nyear = 2024\nlayers = [{{ limit = 2e6, attachment = 2e6 }}]\n'
            f'claims = {{ file = "{name}.csv", years = [2016, 2023] }}\nmodel.resamples = 80\n',
            encoding="utf-8",
        )
        assert command("run", tmp_path / f"{name}.toml", "--out", tmp_path).status == 0
        pages[name] = (tmp_path / name / "report.html").read_text(encoding="utf-8")
    assert "Passes.</strong> <span>The counts vary no more" in pages["even"]
    assert "Doubt.</strong> <span>The counts vary more" in pages["wild"]


def test_estimates_are_rounded_and_facts_are_not():
    row = {
        "amount": 1234567.89,
        "limit": 1234567.0,
        "premium": 2754074.07,
        "ruin_probability": [0.3, 0.00004],
    }
    cells = re.findall(
        r'<td class="number">(.*?)<', markup.table(pd.DataFrame(row), estimates=True)
    )
    assert cells[:4] == ["1,234,568", "1,234,567", "2,750,000", "30.0%"] and cells[7] == "0.004%"


def test_only_the_first_doubts_are_in_view_and_none_is_lost(shown):
    display.doubts(f"<{number}>" for number in range(9))
    in_view, folded = shown[0].split("<details>")
    assert (in_view.count("<li>&lt;"), folded.count("<li>&lt;")) == (4, 5)


def test_a_folded_section_ends_at_the_next_heading():
    cells = [
        nbformat.v4.new_markdown_cell(text, metadata={"tags": tags})
        for text, tags in (("## One", ["folded"]), ("### Inside", []), ("## Two", []))
    ]
    html = page(nbformat.v4.new_notebook(cells=cells), "", "", stderr=False)
    assert re.search(r"(?s)<details.*One</h2></summary>.*Inside</h3>\s*</details>\s*<h2.*Two", html)


def moves_of_one_layer():
    def rows(**columns):
        return pd.DataFrame({"layer": "A", **columns})

    return Sensitivity(
        rows(family=["pareto", "lognormal"], model_loss=[300.0, np.inf]),
        rows(threshold=[10.0, 20.0], model_loss=[200.0, 150.0]),
        pd.DataFrame(),
        rows(
            extra_inflation_rate=[-0.01, 0, 0.01],
            model_loss=[180.0, 200, 230],
            burning_cost=[40.0, 50, 65],
        ),
    )


def test_sensitivities_are_drawn_as_shares_of_the_loss_used():
    family, threshold, inflation = plots.loss_sensitivity(moves_of_one_layer(), ["A"], 10.0)
    assert family.lines[0].get_xdata() == pytest.approx([1.5, np.nan], nan_ok=True)
    assert drawn(threshold, "A").tolist() == [[10, 1], [20, 0.75]]
    assert drawn(inflation, "A")[:, 1] == pytest.approx([0.9, 1, 1.15])
    assert inflation.lines[0].get_ydata() == pytest.approx([0.8, 1, 1.3])


@pytest.mark.parametrize(("title", "is_wider"), [("Short", False), ("A long name " * 20, True)])
def test_a_figure_is_drawn_once_unless_its_words_would_be_cut_off(title, is_wider):
    figure = plots.style.axes().set_title(title).figure
    picture = _picture(figure)
    assert (picture is figure) == is_wider
    assert is_wider or plt.imread(io.BytesIO(picture.png)).shape[:2] == (380, 720)
