# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Causal drivers and the final matrix
#
# An insurer with fifteen classes needs 105 correlations, and its data speak clearly about a handful. The board must still sign one number. **Where do the other correlations come from, and how do we defend them?**
#
# ```{admonition} Before you start
# **What you need:** a class's SCR ({doc}`15_class_scr`), and implied correlations ({doc}`16_copulas_and_bootstrap`).
#
# **What you will learn:** to turn experts' scores into correlations; to reconcile them with the regulator's and with the data; to check and repair a matrix; and to say which classes and which pairs the capital is held for.
# ```

# %% tags=["parameters"]
study = None  # the path of your own capital study; None is the bundled, simulated insurer

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

capital_study = display.open_chapter(
    act.CapitalStudy,
    study,
    needs={"two or more classes": lambda opened: len(opened.models) > 1},
)
portfolio, tables = capital_study.portfolio, capital_study.tables

# %% [markdown]
# ## By hand
#
# Classes move together because the same things happen to them. A *causal driver* is such a thing: a storm, a change in the law. Experts score each driver against each class with 0, 1, 2 or 3, for an impact on its claims of 0, 5, 10 or 15%. Here are three classes and four drivers.
#
# | Driver | Home | Shops | Motor |
# |---|---|---|---|
# | Storm | 3 | 3 | 1 |
# | Inflation | 2 | 3 | 2 |
# | Legal change | 0 | 1 | 3 |
# | Pandemic | 0 | 0 | 0 |
# | *The class's SCR* | *30* | *40* | *50* |
#
# The *additive* method adds up the impact that two classes have in common, which for each driver is the smaller of the two. Home and shops share $15\% + 10\% = 25\%$. Home and motor share 15%, and shops and motor 20%.
#
# The square-root formula now has a term for each class and each pair:
#
# $$
# \mathrm{SCR}^2 = 30^2 + 40^2 + 50^2 + 2\,(0.25 \times 30 \times 40 + 0.15 \times 30 \times 50 + 0.20 \times 40 \times 50) = 6850.
# $$
#
# So the SCR is 82.8. That lies between 70.7 for independent classes and 120 for the plain sum.

# %%
small = pd.DataFrame(
    {"home": [3, 2, 0, 0], "shops": [3, 3, 1, 0], "motor": [1, 2, 3, 0]},
    index=["storm", "inflation", "legal change", "pandemic"],
)
small_scr = pd.Series({"home": 30, "shops": 40, "motor": 50})
additive = act.driver_correlation(small, "additive")
print(f"SCR: {act.aggregate_scr(small_scr, additive):.1f}")

# %% [markdown]
# ## The square-root formula
#
# With the classes' SCRs in a vector $s$ and their correlations in a matrix $\rho$, the total is
#
# $$
# \mathrm{SCR} = \sqrt{s^\top \rho\, s} = \sqrt{\sum_{i,j} \rho_{ij}\, s_i s_j}.
# $$
#
# This is how standard deviations add. If the losses are jointly normal, every SCR is 2.58 standard deviations, and the formula is exact. Otherwise it is an approximation, which we shall check.
#
# Doubling every class doubles the total. By Euler's theorem on such functions, the total is then the sum of the parts
#
# $$
# s_i\,\frac{\partial\,\mathrm{SCR}}{\partial s_i} = \frac{s_i\,(\rho s)_i}{\mathrm{SCR}}.
# $$
#
# Each *Euler part* is the capital that a class uses at the margin. For home it is $30 \times (30 + 0.25 \times 40 + 0.15 \times 50)/82.8 = 17.2$, against 30 alone.
#
# ## Three ways to read the scores
#
# The rest of the method is that of {cite:t}`tchakoute`, whose scores for twenty drivers and fifteen classes of a French insurer are published. The thesis tries three ways to turn two columns of scores into a correlation.
#
# | Method | Correlation of two classes |
# |---|---|
# | Additive | The sum over drivers of the smaller impact, at most 100% |
# | Cardinal | The share of all drivers that touch both |
# | Tau-b | Kendall's tau between the two columns, corrected for ties; on the scores, or only on whether they are above zero |
#
# None of these is derived from a model of the claims. They are conventions that turn a judgement into a number in the same way for every pair. So we should prefer one that moves little when an expert changes their mind a little.


# %%
scores, classes = act.published_table("driver_scores"), act.published_table("class_scr")
scr, segments = classes["scr"], classes["segment"].to_dict()

moves = act.driver_sensitivity(scores, scr).pivot(
    index="change", columns="method", values="largest_move"
)
display.table(
    moves,
    "The largest move in any correlation",
    percent=list(moves),
    headings={method: display.label("matrix", method) for method in moves},
)

# %% [markdown]
# One point on one score moves an additive or a cardinal correlation by 5 points at most. It can move tau-b by several times that, and so can a new driver that touches only one class. The thesis sets tau-b aside, and so do we.
#
# ## The regulator's matrix
#
# The Solvency II *standard formula* sorts all business into twelve *segments*, such as motor liability or fire, and prescribes a correlation of 25% or 50% between any two. Map each class to its segment and you have the *standard matrix*. Two classes of one segment are correlated at 100%, or at 75% in a milder variant that the thesis calls "bis".
#
# A supervisor will ask about each departure from it. So the thesis's *final matrix* keeps the standard value wherever something supports it:
#
# 1. If the additive value, the cardinal value, their mean or the copula's implied correlation is within 5 points of the standard value, keep the standard value.
# 2. Otherwise take the additive value.
#
# That rule has cliffs. Take a pair whose additive value is 80% and whose standard value is 25%. If its copula is found to imply 28%, it falls to 25%; at 31%, it is back at 80%. Evidence of dependence should never lower the capital.
#
# So by default the study takes **the larger of judgement and data**. Judgement is the additive value or, with no scores, the "bis" value. Data is the copula's implied correlation, if the pair passed the screen. Data never lower a pair, because a short history usually misses a moderate dependence. An actuary may override any pair, with a reason, and `rule = "thesis"` restores the thesis's rule.
#
# ## Rebuilding the thesis's result
#
# The thesis reports 270 million euros under the standard matrix, 259 under "bis", and 244 under its final matrix. We have its classes' SCRs, its segments and its scores, so we can apply the rules ourselves.

# %%
ours, printed = (
    act.final_matrix(segments, scores, rule="thesis"),
    act.published_table("correlation_final"),
)
matrices = {
    "Undiversified": printed * 0 + 1,
    "Standard": act.standard_correlation(segments),
    'Standard, "bis"': act.standard_correlation(segments, same_segment=0.75),
    "Final, as printed": printed,
    "Final, from the scores": ours.matrix,
    "The study's default rule": act.final_matrix(segments, scores).matrix,
    "Independent": act.correlation_matrix(list(scr.index), {}),
}
rebuilt = pd.DataFrame({"matrix": list(matrices)})
rebuilt["ours"] = [act.aggregate_scr(scr, matrix) for matrix in matrices.values()]
rebuilt["thesis"] = [None, 270, 259, 244, None, None, None]
display.table(rebuilt, "The total SCR, in millions of euros")

# %%
plots.heat_map(ours.matrix, "The final matrix, from the thesis's scores")
plt.show()

# %% [markdown]
# All three published totals come back. The matrix that we built from the scores, by the thesis's rule, gives a slightly lower total than the printed one, because the two differ in four of the 105 pairs.

# %%
decisions = ours.decisions.copy()
decisions["printed"] = [
    printed.at[pair] for pair in zip(decisions["class"], decisions["other_class"], strict=True)
]
differing = decisions[(decisions["final"] - decisions["printed"]).abs() > 1e-9]
columns = ["standard", "additive", "final", "printed"]
display.table(
    differing[["class", "other_class", *columns]].reset_index(drop=True),
    percent=columns,
    headings={"other_class": "With", "final": "Ours"},
)

# %% [markdown]
# In the first two, the thesis kept the standard value. By its rules that must be on the word of its copulas, which we cannot refit without its claims. In the last two, it prints 50% where its own scores add up to 45%. Its final matrix saves 26 million: 9.6% of the standard matrix's 270.
#
# ## Is the matrix possible?
#
# Correlations chosen pair by pair may contradict each other. If A moves closely with B, and B with C, then A cannot be independent of C. The test is that no combination of the risks has a negative variance: $w^\top \rho\, w \ge 0$ for all weights $w$. Such a matrix is *positive semi-definite*, and none of its eigenvalues is negative.
#
# The study repairs a matrix that fails by moving to the nearest one that passes, in the sum of squared changes. It lists the cells that moved, and the effect on the SCR.

# %%
wished = act.correlation_matrix(
    ["A", "B", "C"], {("A", "B"): 0.9, ("B", "C"): 0.9, ("A", "C"): 0.0}
)
print(f"Smallest eigenvalue: {np.linalg.eigvalsh(wished)[0]:.2f}")
display.table(act.nearest_correlation(wished), "The nearest possible matrix", percent=list(wished))

# %% [markdown]
# A repair has no opinion about which cell was wrong. Here it lowered two correlations to raise a third. When the moves are large, go back to the judgements.
#
# ## On the insurer's classes
#
# The study does all this after modelling each class. These are the pairs whose correlation adds most to the total, with the rule that decided each.

# %%
if portfolio.scores is None:
    display.callout('Your study has no drivers, so its final matrix starts from the "bis" one.')
pairs = tables["pairs"].nlargest(6, "scr_effect")
display.dependence_table(
    pairs[["class", "other_class", "standard", "additive", "copula", "final", "rule"]]
)

# %%
standard = tables["comparisons"].set_index("method").loc["standard_formula", "scr"]
total = tables["totals"].iloc[0]
display.facts(
    {"Portfolio SCR": total["scr"], "Plug-in": total["scr_plug_in"], "Standard formula": standard}
)
plots.scr_waterfall(tables["diversification"], capital_study.currency, standard)
plt.show()

# %% [markdown]
# Where the study gives premiums, the last bar is the standard formula's own charge for premium risk. It uses the standard matrix too, but not our SCRs. Each segment is charged $3\sigma V$, where $V$ is the larger of next year's premium and last year's, and $\sigma$ a standard deviation fixed by law. A gap between that bar and ours may therefore come from the classes as well as from the matrix.

# %%
plots.scr_allocation(tables["shares"], capital_study.currency)
plt.show()

# %% [markdown]
# A small class that is loosely tied to the rest costs little of its stand-alone SCR. The largest class tends to diversify least, since much of the portfolio's risk is its own.
#
# ## How it misleads
#
# ### A matrix says nothing about the corner
#
# To check the formula, simulate every class from its own law, joined by a copula that has the final matrix as its parameter. The Gaussian copula has no tail dependence. The Student copula has more, the fewer its degrees of freedom.

# %%
losses = {name: joined.loss for name, joined in portfolio.classes.items()}
final, freedoms = portfolio.matrices["final"], [2, 4, 8, 20, None]
runs = np.array([act.simulate_scr(losses, final, df=df, seed=1) for df in freedoms])

ax = style.axes()
labels = [f"Student, {df}" if df else "Gaussian" for df in freedoms]
ax.errorbar(
    labels, runs[:, 0], 2 * runs[:, 1], fmt="o", capsize=3, label="Simulated, ± 2 standard errors"
)
ax.axhline(tables["totals"]["scr"][0], color=style.RED, ls="--", label="Square-root formula")
ax.set(title="One matrix, several SCRs", xlabel="Copula and degrees of freedom")
ax.set_ylabel(style.titled("SCR", capital_study.currency))
style.money(ax.yaxis)
style.legend_below(ax)
plt.show()

# %% [markdown]
# The formula gives one number for all of these worlds. Compare the spread of the points with the gain from changing the matrix in the waterfall above, before arguing over five points in one cell.
#
# ### The list of drivers is an assumption too
#
# The additive method grows with the length of the list. Ask about "inflation" under three names and it counts three times. The cardinal method has the opposite fault: drivers that touch nothing dilute it. Here are the thesis's scores again, with only the list changed, and each matrix repaired if need be.

# %%
lists = {
    "As published": scores,
    "Without the drivers that touch nothing": scores[scores.any(axis=1)],
    "Every driver asked under two names": pd.concat([scores, scores.rename(index=str.upper)]),
}
totals = pd.DataFrame(
    {
        method: {
            k: act.aggregate_scr(scr, act.nearest_correlation(act.driver_correlation(v, method)))
            for k, v in lists.items()
        }
        for method in ("additive", "cardinal")
    }
)
display.table(totals, "The total SCR, in millions of euros")

# %% [markdown]
# No opinion about any class has changed, yet the total moves by more than the thesis's whole saving. Fix the list before the scoring, and keep it from year to year.
#
# ### Silence becomes independence
#
# The thesis's class `Divers` is touched by no driver, so its row of the matrix is zero, although the standard value is 50%. That class is tiny. But the same rule would reward a large class whose experts simply knew less about it. The study warns of a column of zeros, and refuses a blank score.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: drivers-by-hand
#
# In the case worked by hand, put home and shops in the fire segment (4), and motor in motor liability (1). The standard correlation between those segments is 25%. Find the cardinal correlations, then the final matrix and the SCR by the thesis's rule. Use pencil and paper first.
# ```
#
# ```{solution-start} drivers-by-hand
# :class: dropdown
# ```
#
# The cardinal values are 50% for home with either class, and 75% for shops with motor. For home with shops nothing is near 100%, so the additive 25% is taken. For home with motor, the additive 15%, the cardinal 50% and their mean of 32.5% all miss 25% by more than 5 points, so 15% is taken. For shops with motor, 20% is close enough, and the standard 25% stays. The square of the SCR rises by $2 \times 0.05 \times 40 \times 50 = 200$, to 7,050.

# %%
by_hand = act.final_matrix({"home": 4, "shops": 4, "motor": 1}, small, rule="thesis")
display.dependence_table(
    by_hand.decisions[["class", "other_class", "standard", "additive", "cardinal", "final"]]
)
print(f"SCR: {act.aggregate_scr(small_scr, by_hand.matrix):.1f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: drivers-split-class
#
# Cut the thesis's largest class into two identical halves, each with half its SCR and the same scores and segment. Nothing real has changed. What happens to the total under the standard matrix, and under the final one?
# ```
#
# ```{solution-start} drivers-split-class
# :class: dropdown
# ```

# %%
largest = scr.idxmax()
halved = pd.Series({**scr, largest: scr[largest] / 2, "other half": scr[largest] / 2})
more_segments = {**segments, "other half": segments[largest]}
more_scores = scores.assign(**{"other half": scores[largest]})
split = act.final_matrix(more_segments, more_scores, rule="thesis").matrix
print(f"The halves are correlated at {split.at[largest, 'other half']:.0%}.")
for label, before, after in [
    ("Standard", matrices["Standard"], act.standard_correlation(more_segments)),
    ("Final", ours.matrix, split),
]:
    print(
        f"{label}: {act.aggregate_scr(scr, before):.1f} becomes {act.aggregate_scr(halved, after):.1f}"
    )

# %% [markdown]
# The standard matrix is not fooled, because the halves share a segment. The additive method sees two classes with only some drivers in common, and grants a credit for diversification. Distrust a low correlation between classes that differ mainly in name.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: drivers-exit
#
# The thesis's insurer thinks of giving up hail insurance, the class `Grele`. Under the printed matrix, compare the capital that this would free with the class's own SCR and with its Euler part. Which of the three should judge a growth of 1% in the class?
# ```
#
# ```{solution-start} drivers-exit
# :class: dropdown
# ```

# %%
total = act.aggregate_scr(scr, printed)


def total_with(hail):
    return act.aggregate_scr({**scr, "Grele": hail}, printed)


display.facts(
    {
        "Alone": scr["Grele"],
        "Euler part": act.euler_shares(scr, printed)["Grele"],
        "Freed by leaving": total - total_with(0),
        "100 × the cost of 1% more": 100 * (total_with(1.01 * scr["Grele"]) - total),
    }
)

# %% [markdown]
# The Euler part prices a small change. Leaving frees less, because the class diversifies better as it shrinks: its last euro is its dearest.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: drivers-standard-formula
#
# An insurer has a premium of 100 in motor liability ($\sigma = 10\%$) and 100 in fire ($\sigma = 8\%$). Find the standard formula's premium risk. In these two segments $\sigma$ may be multiplied by 80% for non-proportional reinsurance. What does that save, and what does the factor ignore?
# ```
#
# ```{solution-start} drivers-standard-formula
# :class: dropdown
# ```
#
# The charges are 30 and 24, so the total is $\sqrt{900 + 576 + 2 \times 0.25 \times 720} = 42.85$.

# %%
premiums = {1: 100, 4: 100}
print(
    f"{act.standard_premium_risk(premiums):.2f}, or {act.standard_premium_risk(premiums, non_proportional=[1, 4]):.2f}"
)

# %% [markdown]
# The saving is a fifth, whatever the treaty's attachment and limit. A model of the insurer's own claims, net of its own layer, can tell a good programme from a token one.
#
# ```{solution-end}
# ```
