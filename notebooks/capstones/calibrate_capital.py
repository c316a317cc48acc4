# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Calibrate a small insurer's capital
#
# You are the actuary of a small insurer. The risk committee meets next week, and wants two things: **the capital for next year's claims, and a correlation matrix that you can defend before the supervisor.** You have the claim histories, the exposures, and a table of scores for the causal drivers.
#
# There are six tasks. Try each before opening its model answer. Where a task calls for judgement, the answer shows one defensible choice, and yours may differ.
#
# ```{admonition} Before you start
# **What you need:** the five chapters on capital, from {doc}`../chapters/13_claims_to_ultimates` to {doc}`../chapters/17_drivers_and_final_matrix`. To get the files, run `actuarial init capital insurer`. The insurer and its scores are simulated.
#
# **What you will learn:** to challenge a capital figure in order of materiality, and to write down what it rests on.
# ```

# %% tags=["parameters"]
study = None  # the path of your own capital study; None is the bundled, simulated insurer

# %% tags=["hide-input"]
import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.display import amount
from actuarial.plots import style

capital_study = display.open_chapter(
    act.CapitalStudy,
    study,
    needs={"two or more classes": lambda opened: len(opened.models) > 1},
)

# %% [markdown]
# The study has been run as it stands, with its automatic choices. This is the first draft, and everything below starts from these few objects.

# %%
tables, portfolio = capital_study.tables, capital_study.portfolio
scr = pd.Series(portfolio.scr)  # each class's SCR
matrix = portfolio.matrices["final"]
draft = act.aggregate_scr(scr, matrix)
display.facts(
    {
        "Classes": len(scr),
        "Their SCRs, added up": scr.sum(),
        "Draft SCR": draft,
        "Plug-in": tables["totals"]["scr_plug_in"][0],
    }
)

# %% [markdown]
# ## By hand
#
# Start with a figure that you can check in the meeting. If $n$ classes of equal size are all correlated at $\rho$, the total is the plain sum times $\sqrt{\rho + (1 - \rho)/n}$. Six classes at 35% keep $\sqrt{0.35 + 0.65/6} = 68\%$ of their sum. However many classes are added, they never keep less than $\sqrt{0.35} = 59\%$.
#
# For unequal classes, replace $n$ by $(\sum s_i)^2 / \sum s_i^2$, and $\rho$ by the plain mean of the matrix's correlations. The result should be near the draft.

# %%
n = scr.sum() ** 2 / (scr**2).sum()
rho = tables["pairs"]["final"].mean()
rough = scr.sum() * np.sqrt(rho + (1 - rho) / n)
display.facts(
    {"Classes, in effect": f"{n:.1f}", "Mean correlation": f"{rho:.0%}", "Rough SCR": rough}
)

# %% [markdown]
# ## Exercises
#
# ```{exercise} Know what you were given
# :label: capital-inputs
#
# Reconcile each class's booked claims with the ultimate that the model uses, and read the warnings. Is any class missing from the total? Which of the two adjustments, as-if or development, is the larger?
# ```
#
# ```{solution-start} capital-inputs
# :class: dropdown
# ```

# %%
classes = tables["classes"].set_index("class")
steps = classes[["book_value", "ultimate", "scr"]].assign(
    as_if_rate=classes["as_if"] / classes["book_value"] - 1,
    development_rate=classes["ultimate"] / classes["as_if"] - 1,
)
display.table(steps, headings={"as_if_rate": "As-if adds", "development_rate": "Development adds"})
display.warnings(capital_study.warnings)

# %% [markdown]
# A class with no SCR is not in the total, and the committee must be told first of all. Over a long history the as-if adjustment usually dwarfs development, so the index deserves more of your time than the factors. A warning about a trend left after as-if points at the index or at the exposure.
#
# ```{solution-end}
# ```
#
# ```{exercise} Find what matters
# :label: capital-materiality
#
# Move one thing at a time, and rank the effects on the total: each class's SCR to the ends of its interval; each of the three weightiest correlations by 25 points either way; and all the correlations together by 10 points.
# ```
#
# ```{solution-start} capital-materiality
# :class: dropdown
# ```


# %%
def total_if(shift):
    """The total with the correlations shifted, and repaired if they have become impossible."""
    shifted = (matrix + shift * (1 - np.eye(len(scr)))).clip(-1, 1)
    return act.aggregate_scr(scr, act.nearest_correlation(shifted))


ranges = {
    f"SCR of {name}": [act.aggregate_scr({**scr, name: end}, matrix) for end in ends]
    for name, ends in portfolio.scr_interval.items()
}
pairs = tables["pairs"].sort_values("scr_per_point", ascending=False, kind="stable")
for one, other in pairs[["class", "other_class"]].head(3).to_numpy():
    cell = np.outer(scr.index == one, scr.index == other)
    ranges[f"{one} with {other}"] = [total_if(move * (cell | cell.T)) for move in (-0.25, 0.25)]
ranges["All correlations"] = [total_if(move) for move in (-0.1, 0.1)]

tornado = pd.DataFrame(ranges, index=["low", "high"]).T.eval("width = high - low")
tornado = tornado.sort_values("width").tail(12)
ax = style.axes(height=4.2)
ax.use_sticky_edges = False
ax.barh([style.clipped(name, 40) for name in tornado.index], tornado["width"], left=tornado["low"])
ax.axvline(draft, color=style.BLACK, linewidth=1)
ax.set(title="What moves the total", xlabel=style.titled("SCR", capital_study.currency))
style.money(ax.xaxis)
plt.show()

# %% [markdown]
# Spend the week from the top of this chart down. A heavy-tailed class's own law often outweighs any single correlation. The matrix matters mostly through its general level, since errors in single cells partly cancel.
#
# ```{solution-end}
# ```
#
# ```{exercise} Challenge the classes
# :label: capital-classes
#
# Each class's SCR rests on a law for its attritional claims, a law for its large claims, and a copula between them. For each kind of choice, find the total if every class took the most prudent candidate that the data cannot reject: one within 4 of the best AIC.
# ```
#
# ```{solution-start} capital-classes
# :class: dropdown
# ```
#
# A quick way is to hold each class's implied correlation, and put the new part into the square-root formula. The table of laws has plug-in SCRs, so add to each part what its prudent law adds to the plug-in figure. To adopt a choice, set it in the class's section of the study and run again.

# %%
laws = tables["laws"].query("status == 'ok'")
laws = laws[laws["aic"] <= laws.groupby(["class", "part"])["aic"].transform("min") + 4]
prudent = laws[np.isfinite(laws["scr"])].groupby(["class", "part"])["scr"].max()


def class_scr_if(name, choice):
    link = portfolio.classes[name].link
    if choice == "copula":
        fits = [one.choice.table for one in portfolio.classes[name].links.values() if one.choice]
        return max([scr[name], *(fit.dropna(subset="mean_rank")["scr"].max() for fit in fits)])
    parts = {part: classes.at[name, f"scr_{part}"] for part in ("attritional", "large")}
    inside = act.implied_correlation(scr[name], *parts.values()) if link else 0.0
    parts[choice] += max(
        prudent.get((name, choice), 0.0) - classes.at[name, f"scr_{choice}_plug_in"], 0
    )
    small, large = np.nan_to_num(list(parts.values()))
    return np.sqrt(small**2 + large**2 + 2 * inside * small * large)


choices = {"attritional": "Attritional laws", "large": "Laws of large claims", "copula": "Copulas"}
challenged = pd.Series(
    {
        label: act.aggregate_scr({name: class_scr_if(name, choice) for name in scr.index}, matrix)
        for choice, label in choices.items()
    }
)
display.table(
    pd.DataFrame({"scr": challenged, "rise_rate": challenged / draft - 1}),
    headings={"rise_rate": "Above the draft"},
)

# %% [markdown]
# These are not errors in the draft. They are other readings of the same data, and the data cannot settle them. Taking the worst of everything would be too prudent, but the committee should know their size.
#
# ```{solution-end}
# ```
#
# ```{exercise} Defend the matrix
# :label: capital-defend
#
# The supervisor will start with the pairs that you put below the standard "bis" value. List them, with the capital that each saves and the evidence for it. Count the data as support only if the yearly losses' 90% interval lies wholly below that value, and the screen has not found the pair positively dependent. (Under a Gaussian copula, a tau converts to the correlation $\sin(\pi\tau/2)$.)
# ```
#
# ```{solution-start} capital-defend
# :class: dropdown
# ```

# %%
pairs = pairs.merge(tables["screen"], on=["class", "other_class"])
pairs["saving"] = 100 * (pairs["standard_bis"] - pairs["final"]) * pairs["scr_per_point"]
pairs["yearly_top"] = np.sin(np.pi / 2 * pairs["yearly_tau_high"].astype(float))
pairs["linked"] = pairs["copula"] > 0
pairs["supported"] = (pairs["yearly_top"] < pairs["standard_bis"]) & ~pairs["linked"]
below = pairs[pairs["saving"] > 0].sort_values("saving", ascending=False, kind="stable")
if len(below):
    columns = ["standard_bis", "final", "yearly_top"]
    display.table(
        below[["class", "other_class", *columns, "linked", "saving", "supported"]].reset_index(
            drop=True
        ),
        percent=columns,
        headings={"other_class": "With", "standard_bis": "Bis", "yearly_top": "Years allow up to"},
        rows=12,
    )
else:
    display.text('No correlation is below its "bis" value, so there is no saving to defend.')

# %% [markdown]
# A pair that the screen did not flag is not evidence for a low value: the residuals cannot see a storm that hits two classes in one year, and the yearly losses are too few to prove any but a strong link. Their interval can still rule a high value out, which is why the test uses it. But where the residuals prove a common cause, a short run of years in which it happened not to strike is poor comfort. Where nothing supports it, the saving rests on the scores alone.
#
# ```{solution-end}
# ```
#
# ```{exercise} Decide
# :label: capital-decide
#
# Adopt a rule for the departures, apply it by overrides, and check that the matrix is still possible. What does your prudence cost?
# ```
#
# ```{solution-start} capital-decide
# :class: dropdown
# ```
#
# Our rule: a saving that the data do not support is given up if it exceeds 0.5% of the SCR. Smaller ones may rest on the scores. State the rule before looking at its cost, and apply it to every pair alike.

# %%
keys = capital_study.keys.dependence
given_up = below[~below["supported"] & (below["saving"] > 0.005 * draft)]
reason = "The saving is material, and the data do not support it."
added = [
    act.CorrelationOverride((one, other), value, reason)
    for one, other, value in given_up[["class", "other_class", "standard_bis"]].to_numpy()
]
kept = [
    act.CorrelationOverride((a, b), value, why)
    for a, b, value, why in pairs.query("rule == 'override'")[
        ["class", "other_class", "chosen", "reason"]
    ].to_numpy()
]
overrides = {item.classes: item for item in kept + added}.values()
fitted = pairs.dropna(subset="copula").set_index(["class", "other_class"])["copula"].to_dict()
with act.collect_warnings() as doubts:
    decided = act.final_matrix(
        portfolio.segments, portfolio.scores, fitted, overrides, keys.tolerance, rule=keys.rule
    )
recommended = act.aggregate_scr(scr, decided.matrix)

plots.heat_map(decided.matrix, "The matrix that we propose")
plt.show()
display.facts({"Overrides added": len(added), "SCR": recommended, "Cost": recommended - draft})
display.bullets(doubts or ["The matrix is positive semi-definite, and needs no repair."])

# %% [markdown]
# To make the decision part of the study, so that next year's report prints it with its reason, add these lines to the study file.

# %%
for item in added[:3]:
    print(f"[[dependence.overrides]]\nclasses = {json.dumps(item.classes, ensure_ascii=False)}")
    print(f'correlation = {item.correlation}\nreason = "{item.reason}"\n')
if not added:
    print("# Nothing to add: the rule changes no pair.")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Write the note
# :label: capital-note
#
# Write to the committee in under two hundred words. Give the figure, what it compares with, what it rests on, how wrong it could be, and what it leaves out.
# ```
#
# ```{solution-start} capital-note
# :class: dropdown
# ```

# %% tags=["hide-input"]
compared = tables["comparisons"].set_index("method")["scr"]
totals = tables["totals"].set_index("matrix")
low, high = totals.loc["final", ["scr_low", "scr_high"]]
heaviest = tables["shares"].nlargest(1, "euler_share").iloc[0]
left_out = capital_study.left_out


def money(value):
    rounded = amount(float(f"{value:.3g}"))
    return (
        f"{rounded} {capital_study.currency}".strip() if np.isfinite(value) else "an unknown amount"
    )


display.callout(f"We recommend an SCR of {money(recommended)} for next year's claims.")
display.bullets(
    [
        f"The classes alone would need {money(scr.sum())}. The standard formula charges "
        f"{money(compared['standard_formula'])} for premium risk. Our largest risk is "
        f"{heaviest['class']}, with {heaviest['euler_share']:.0%} of the draft's capital.",
        f"Of {len(pairs)} correlations, {len(fitted)} could be measured by a copula. The rest are "
        "the regulator's or rest on judgement. We gave up each material saving that the data do "
        f"not support, at a cost of {money(recommended - draft)}.",
        f"The history is short. Without parameter error the draft would be "
        f"{money(totals.at['final', 'scr_plug_in'])}, and more data could put it between {money(low)} and "
        f"{money(high)}. Other laws that fit about as well would add up to "
        f"{challenged.max() / draft - 1:.0%}. If extreme years coincide as in a Student copula, "
        f"the draft changes by {compared['student_copula'] / draft - 1:+.0%}.",
        capital_study.scope + (f" It also leaves out {', '.join(left_out)}." if left_out else ""),
    ]
)
display.dependence_table(
    tables["totals"][["matrix", "scr", "scr_plug_in"]], "Annex: the draft under other matrices"
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ## How it misleads
#
# A defended matrix feels like a measured one. It is not: most of its cells would be the same whatever the claims had been. The work above makes each judgement visible, gives it a price, and leaves a rule that can be applied again next year. Beware most of the review that only ever finds reasons to lower a correlation, since each such step can be defended, and their sum cannot.
