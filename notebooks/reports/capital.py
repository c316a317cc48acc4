# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% tags=["parameters"]
study = None  # a capital study's path; None is the bundled, simulated one
only = None  # the one class that the run is limited to, as for --only
settings = []  # KEY=VALUE overrides, as for --set
inputs = {}  # a run puts its inputs' digests here, so that a later one can say what has changed

# %%
import matplotlib.pyplot as plt
import numpy as np

import actuarial as act
from actuarial import display, plots
from actuarial.display import amount

# %%
capital = display.open_report(act.CapitalStudy, study, settings, only, inputs)
portfolio, tables, keys = capital.portfolio, capital.tables, capital.keys.dependence
several = len(capital.models) > 1
display.title(capital, f"Future-claims SCR of the portfolio for {capital.keys.year}")

# %% [markdown]
# ## The SCR
#
# The SCR is next year's claims at 99.5%, less their mean. The *plug-in* figure is the thesis's, which takes the fitted parameters for the true ones. The gap is *parameter error*; it includes any allowance for a trend, or for a change in the size of the book.

# %%
standard = capital.standard_formula.scr
if portfolio is None:
    display.callout("No class could be modelled, so there is no SCR. The warnings say why.")
    if standard > 0:
        display.facts({"Standard formula": standard})
else:
    totals = portfolio.totals.set_index("matrix")
    scr, plug_in, low, high = totals.loc["final", ["scr", "scr_plug_in", "scr_low", "scr_high"]]
    figures = {"SCR" + ", partial" * bool(capital.left_out): scr, "Plug-in": plug_in}
    if capital.keys.parameter_risk:
        figures["Parameter error"] = f"{amount(scr - plug_in)} ({1 - plug_in / scr:.0%})"
    display.facts(figures | {"Standard formula": standard})
    if capital.only is not None:
        display.callout(f"This run was limited to {capital.only}. It is not the portfolio's SCR.")
    elif capital.left_out:
        display.callout(
            f"The total is partial: it leaves out {', '.join(capital.left_out)}. "
            "The standard formula keeps any premium that is given for them."
        )
    if not capital.keys.parameter_risk:
        display.callout(
            "The study sets parameter_risk = false, so this SCR leaves out parameter error. "
            "It will be passed more often than once in 200 years."
        )
    display.text(capital.scope)
    if scr < plug_in:
        display.text("The plug-in figure is the higher here. The classes' own reports say why.")
    saved = f"Between classes, {1 - scr / totals.loc['undiversified', 'scr']:.0%} is saved."
    if not several:
        basis = f"It is that of one class, {next(iter(capital.models))}, so no matrix is needed."
    elif portfolio.scores is None:
        basis = f'{saved} No drivers were scored, so the matrix starts from the standard "bis" one.'
    else:
        basis = f"{saved} The matrix rests on the drivers' scores and on the copulas."
    display.text(
        f"{basis} The SCR that would hold if the classes' parameters were known has a "
        f"90% interval from {amount(low)} to {amount(high)}. That is not a margin to add."
    )
    plots.scr_waterfall(tables["diversification"], capital.currency, standard)
    plt.show()
    if standard > 0:
        display.text(
            f"The {'partial ' * bool(capital.left_out)}SCR is {scr / standard:.0%} of the standard formula's premium risk. "
            "That formula charges on premium, and takes no account of this insurer's claims."
        )
    elif np.isnan(standard):
        display.text("The standard formula needs each class's premium for the year being modelled.")
display.warnings(capital.warnings)

# %% [markdown] tags=["optional"]
# ## The final matrix
#
# Each pair takes the larger of judgement, from the drivers' scores or the standard matrix, and what its data show, unless the study asks for the thesis's rule.

# %%
if portfolio and several:
    final = portfolio.final
    plots.heat_map(final.matrix, "Final correlations")
    plt.show()
    pairs = tables["pairs"].sort_values("scr_effect", ascending=False, kind="stable")
    display.dependence_table(
        pairs[["class", "other_class", "final", "scr_effect", "scr_per_point"]].head(8),
        "The pairs that matter most",
        headings={"scr_effect": "Adds to the SCR", "scr_per_point": "One more point adds"},
    )
    candidates = (
        ["standard_bis"] if portfolio.scores is None else ["standard", "additive", "cardinal"]
    )
    display.dependence_table(
        pairs[["class", "other_class", *candidates, "copula", "final", "rule"]],
        "Every pair, and the rule that decided it",
        rows=500,
    )
    counts = pairs["rule"].value_counts()
    display.bullets(
        f"{rule.replace('_', ' ').capitalize()} ({counts[rule]} of {len(pairs)}). {meaning}."
        for rule, meaning in final.rules.items()
        if rule in counts
    )
    if portfolio.scores is not None and keys.rule == "thesis":
        display.text(f"Close means within {100 * keys.tolerance:g} points.", quiet=True)
    if "override" in counts:
        overrides = pairs[pairs["rule"] == "override"]
        display.dependence_table(
            overrides[["class", "other_class", "chosen", "reason"]], "Overrides", rows=500
        )
    if portfolio.totals.at[0, "repaired"]:
        effect = tables["diversification"]["change"].iloc[-1]
        display.text(
            "The chosen matrix was not positive semi-definite: no set of risks can have those "
            f"correlations. The nearest one that is changes the SCR by {amount(effect)}."
        )
        display.dependence_table(final.repairs, "The cells that the repair moved", rows=500)
    else:
        display.text("The matrix is positive semi-definite, and needed no repair.", quiet=True)

# %% [markdown]
# ## The classes
#
# A class's Euler part is its SCR times the rate at which the total grows with it. The parts add up to the total.

# %%
classes = tables["classes"][["class", "scr_attritional", "scr_large", "scr", "scr_plug_in"]]
if portfolio:
    classes = classes.merge(
        tables["shares"].drop(columns=["scr", "scr_plug_in"]), on="class", how="left"
    )
pages = display.class_pages(capital.data.classes)
display.dependence_table(
    classes,
    "Each name leads to the class's own report",
    links=[pages[name] for name in classes["class"]],
    headings={"allocated_scr": "In the portfolio", "euler_share": "Euler share"},
    rows=500,
)
if several:
    largest = tables["classes"].set_index("class").nlargest(20, "scr").dropna(subset="scr")
    plots.parameter_error(
        largest.rename(columns={"scr_low": "low", "scr_high": "high"}), capital.currency
    )
    plt.show()
    plots.scr_allocation(tables["shares"], capital.currency)
    plt.show()
if portfolio and len(tables["class_copulas"]):
    columns = [
        "class",
        "sample",
        "tau",
        "yearly_tau",
        "family",
        "correlation",
        "correlation_low",
        "correlation_high",
    ]
    display.dependence_table(
        tables["class_copulas"][columns], "Attritional with large, inside each class", rows=500
    )

# %% [markdown] tags=["optional"]
# ## Other matrices
#
# Two classes of one segment are correlated at 100% in the standard matrix, and 75% in "bis". The copulas' matrix has zero for each pair that did not pass the screen. Negative estimates count as zero, unless the study gives credit for them.

# %%
if portfolio and several:
    totals = portfolio.totals.set_index("matrix")
    plots.scr_totals(
        totals["scr"].rename(lambda name: display.label("matrix", name)), capital.currency, "Final"
    )
    plt.show()
    display.dependence_table(
        portfolio.totals[["matrix", "scr", "scr_low", "scr_high", "scr_plug_in", "repaired"]],
        "The total under each matrix, with the interval that the classes' own distributions give",
        highlight=totals.index == "final",
    )
    for name in ("standard", "additive", "cardinal", "copula", "supplied"):
        if name in portfolio.matrices:
            plots.heat_map(portfolio.matrices[name], display.label("matrix", name))
            plt.show()

# %% [markdown] tags=["optional"]
# ## Cross-checks
#
# The square-root formula is exact for jointly normal losses. With several classes it is checked by simulation, with the final matrix as the copula's parameter. The Student copula makes extreme years coincide more often at the same correlations.
#
# A segment's volume in the standard formula is the larger of next year's premium and last year's (Article 116). It leaves out premium to be earned after next year, geographical diversification, and reserve and catastrophe risk.

# %%
if portfolio:
    display.dependence_table(portfolio.comparisons, headings={"ratio": "Against the SCR"})
    if several:
        display.text(
            f"Each simulation draws {keys.simulated_years:,} years of every class. "
            f"The Student copula has {keys.student_df:g} degrees of freedom."
        )
    if len(tables["standard_formula"]):
        display.dependence_table(
            tables["standard_formula"],
            "The standard formula's segments, before diversification",
            headings={"premium": "Volume"},
        )
        relieved = ", ".join(map(str, sorted(set(keys.non_proportional_segments)))) or "none"
        display.text(
            f"Segments whose σ is multiplied by 80% for non-proportional cover: {relieved}.",
            quiet=True,
        )

# %% [markdown] tags=["optional"]
# ## Dependence in the data
#
# Residuals show how classes develop together. Yearly losses, less their trends, show whether they have the same bad years, but are few. Each has its own test. A pair that is not flagged has not been shown to be independent.

# %%
if capital.pairs and several:
    screen, links = capital.pairs.screen, capital.pairs.links
    tests = {
        "adjusted": f"at {keys.significance:.1%}, after adjusting for the number of pairs",
        "thesis": f"at {keys.significance:.1%} by the thesis's screen, which takes replicates for data",
        "none": "without any test, as the study asks",
    }
    display.text(
        f"Of {len(screen)} pairs of classes, {screen['flagged'].sum()} are flagged {tests[keys.screen]}. "
        f"Copulas are fitted to {display.label('sample', keys.sample)}"
        + ("." if keys.negative_credit else ", where the dependence is positive.")
    )
    if screen["tau"].notna().any():
        plots.dependence_screen(screen)
        plt.show()
    columns = [
        "class",
        "other_class",
        "tau",
        "adjusted_p_value",
        "yearly_tau",
        "yearly_adjusted_p_value",
        "flagged_by",
    ]
    ordered = screen.sort_values(["flagged", "p_value"], ascending=[False, True])
    display.dependence_table(
        ordered[columns],
        "The strongest evidence first; flagged pairs are in bold",
        highlight=ordered["flagged"],
        rows=20,
    )
    if links:
        display.dependence_table(
            tables["pair_copulas"].drop(columns=["df", "numerical_error"]),
            "The pairs' copulas",
            rows=500,
        )
    pairs = tables["pairs"].sort_values("scr_effect", ascending=False, kind="stable")
    weightiest = [
        pair for pair in zip(pairs["class"], pairs["other_class"], strict=True) if pair in links
    ]
    for pair in weightiest[:6]:
        display.heading(" with ".join(pair), 3)
        display.text(links[pair].description)
        for link in capital.pairs.fits[pair]:
            display.copula_fit(link, pair)
    if len(links) > 6:
        display.text("The other pairs' fits are in the workbook.", quiet=True)

# %% [markdown] tags=["optional"]
# ## Causal drivers
#
# The scores 0, 1, 2 and 3 stand for an impact of 0, 5, 10 and 15% on a class's claims. Tau-b is shown for comparison: the final matrix does not use it.

# %%
if portfolio and portfolio.scores is not None:
    scores = portfolio.scores.astype(int).rename_axis("Driver")
    display.table(scores, "The scores", headings={name: name.replace("_", " ") for name in scores})
    display.dependence_table(
        tables["driver_sensitivity"].drop(columns=["class", "other_class"]),
        "How far each method moves with one small change to the scores",
        headings={"largest_move": "Largest move in a correlation"},
    )

# %% [markdown]
# ## Inputs

# %%
display.inputs(capital)
