# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Burning cost
#
# A broker asks for the price of a layer. The cedant has sent a dozen years of large claims. **What would this layer have cost, had it been in force all along?**
#
# The answer is the *burning cost*. It needs no model, anyone can check it in a spreadsheet, and so it is the first number on every underwriter's desk. This chapter computes it, and then finds out how far it can be trusted.
#
# ```{admonition} Before you start
# **What you need:** layers and their annual terms ({doc}`01_sharing_a_loss`), and as-if amounts ({doc}`02_cedant_data`).
#
# **What you will learn:** to turn past claims into a rate on premium; to allow for claim-free years and late claims; and to tell when the result is mostly luck.
# ```

# %% tags=["parameters"]
study = None  # the path of your own treaty study; None is the bundled, simulated cedant

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

treaty_study = display.open_chapter(
    act.TreatyStudy,
    study,
    needs={
        "premiums by year": lambda opened: opened.tables["years"]["premium"].notna().all(),
        "a claim that reaches the first layer": lambda opened: (
            opened.tables["layers"]["burning_cost"][0] > 0
        ),
    },
)
experience, currency = treaty_study.experience, treaty_study.currency

# %% [markdown]
# ## By hand
#
# Take the layer 4 xs 2, with an annual aggregate deductible (AAD) of 1. The claims and premiums below are already as-if, and the book has kept its size.
#
# | Year | Premium | Claims | Ceded by each claim | Year's total | After the AAD |
# |---|---|---|---|---|---|
# | 1 | 100 | 3, 5 | 1, 3 | 4 | 3 |
# | 2 | 100 | none | | 0 | 0 |
# | 3 | 100 | 1.5, 9 | 0, 4 | 4 | 3 |
#
# The layer would have paid 6 on a premium of 300, a rate of 2%. On next year's premium of 100, the burning cost is 2.
#
# Notice the order: first the layer on each claim, then the AAD on each year. Notice too that year 2 counts. A list of claims has no row for it, and leaving it out would give $6/200 = 3\%$, half as much again.

# %%
layer = act.Layer(limit=4, attachment=2, aad=1)
claims_by_year = [[3, 5], [], [1.5, 9]]
recoveries = [layer.recovery(layer.ceded(claims).sum()) for claims in claims_by_year]
print(f"Recoveries {recoveries}, rate {sum(recoveries) / 300:.0%}")

# %% [markdown]
# ## The method
#
# Write $X_{i,k}$ for the $k$-th as-if claim of year $i$. For the layer $L$ xs $A$, the year's ceded total is
#
# $$
# S_i = \sum_k \min\big(\max(X_{i,k} - A,\, 0),\, L\big).
# $$
#
# Years differ in size. The *volume* $v_i$ is year $i$'s size over the priced year's: by exposure where the cedant gives it, since premium also moves with rates, and otherwise by as-if premium. If only a share of the year's loss to the layer is known yet, only that share of its volume has had its chance to burn. With no annual terms, the burning cost is
#
# $$
# m = \frac{\sum_i S_i}{\sum_i v_i} = \sum_i \frac{v_i}{\sum_j v_j}\,\frac{S_i}{v_i}.
# $$
#
# The second form shows that $m$ is an average of the years, weighted by volume. Why those weights? A year twice as large has twice the claims, so $S_i$ has twice the variance and $S_i/v_i$ has half. The best average weights each term by the inverse of its variance. The plain mean is worth a look all the same: a wide gap between the two says that small years and large years have behaved differently.
#
# ### Annual terms on a book that has grown
#
# An AAD $D$ and an annual limit $K$ are written for the priced year. A year of half that size would seldom pass the AAD, so applying it to $S_i$ gives too little. Applying it to $S_i/v_i$ gives too much: that has the right mean, but twice the variance, and an AAD pays on the variance. So shrink the year's distance from the mean by $\sqrt{v_i}$:
#
# $$
# \tilde S_i = \max\Big(m + \sqrt{v_i}\,\big(S_i/v_i - m\big),\, 0\Big), \qquad R_i = \min\big(\max(\tilde S_i - D,\, 0),\, K\big).
# $$
#
# Now $\tilde S_i$ has the priced year's mean and variance. The burning cost is the mean of the $R_i$, weighted by $\sqrt{v_i}$. Those weights give back $m$ when there are no annual terms.
#
# ## On the cedant's claims
#
# Here is the whole method, for the study's first layer.

# %%
first = treaty_study.prices[0]
layer, claims, years = first.layer, experience.claims, first.burning.years

ceded = layer.ceded(claims["as_if"]) * claims["chance"]  # 1, unless it is one path of an open claim
in_layer = (
    ceded.groupby(claims["year"]).sum().reindex(years.index, fill_value=0)
)  # keeps claim-free years
v = years["volume"]
m = in_layer.sum() / v.sum()
at_size = np.maximum(m + np.sqrt(v) * (in_layer / v - m), 0)
cost = min(np.average(layer.recovery(at_size), weights=np.sqrt(v)), m)  # terms only take away

display.text(f"{first.name}: {layer}")
display.facts(
    {
        "Before annual terms": m,
        "Burning cost": cost,
        "The package's": first.burning.cost,
    }
)

# %%
plots.burning_cost_by_year(first.burning, first.name, currency)
plt.show()

# %% [markdown]
# The dashed line is the answer, and the bars are the evidence for it. The more they scatter, the less the line should be trusted. The same calculation for every layer of the study gives the table below, where a *hit* is a claim that reaches the layer.

# %%
columns = [
    "name",
    "hits",
    "unreached_share",
    "burning_cost_rate",
    "mean_yearly_rate",
    "burning_cost",
]
display.table(
    treaty_study.tables["layers"][columns], headings={"unreached_share": "Limit never reached"}
)

# %% [markdown]
# ## How it misleads
#
# ### It gives away what has not happened yet
#
# No past claim exceeds the largest one, so the burning cost charges nothing for cover above it. Widen a layer past that point and the price stays the same. The figure slides a layer up through the claims.

# %%
largest = claims["as_if"].max()
attachments = np.linspace(experience.complete_above, 1.3 * largest, 120)
costs = [act.burning_cost(experience, act.Layer(largest / 4, a)).cost for a in attachments]

ax = style.axes()
ax.plot(attachments, costs, label=f"Limit of {style.short(float(f'{largest / 4:.2g}'))}")
ax.axvline(largest, color=style.RED, ls="--", label="Largest as-if claim")
ax.set(title="Above the largest claim, cover is free")
ax.set(xlabel=style.titled("Attachment", currency), ylabel=style.titled("Burning cost", currency))
style.money(ax.xaxis)
style.money(ax.yaxis)
ax.legend()
plt.show()

# %% [markdown]
# ### It is right on average, and usually too low
#
# To see the sampling error we need a world in which the truth is known. Let there be five claims a year on average, with sizes from a Pareto law (more on these in {doc}`04_frequency_and_severity`). We simulate 5,000 cedants with ten years each, and divide each one's burning cost by the true expected loss.

# %%
world = act.Compound(act.Poisson(5), act.Pareto(alpha=2, threshold=1))
generator = np.random.default_rng(1)
counts = generator.poisson(5 * 10, size=5000)
sizes, cedant = world.severity.rvs(counts.sum(), generator), np.repeat(np.arange(5000), counts)

ax, rows = style.axes(), []
for trial in (act.Layer(1, 1), act.Layer(5, 5)):
    ratios = np.bincount(cedant, trial.ceded(sizes)) / 10 / world.ceded(trial).mean()
    ax.hist(ratios, np.arange(0, 4.01, 0.1), alpha=0.7, label=str(trial))
    rows.append(
        {
            "layer": str(trial),
            "expected_hits": 50 * world.severity.sf(trial.attachment),
            "mean": ratios.mean(),
            "median": np.median(ratios),
            "too_low_share": np.mean(ratios < 1),
            "zero_share": np.mean(ratios == 0),
        }
    )
ax.set(title="Ten years of simulated claims", xlabel="Burning cost / true loss", ylabel="Cedants")
ax.legend()
plt.show()
display.table(pd.DataFrame(rows), headings={"too_low_share": "Too low", "zero_share": "Zero"})

# %% [markdown]
# Both layers are priced rightly on average. The low one, with fifty hits, is seldom far out. The high one, with two, is too low for more than half of the cedants and zero for about one in seven, balanced by a few who look terrible. A reinsurer who quotes burning cost wins the lucky cedants, loses the unlucky ones to competitors, and so loses money.
#
# For such layers we need a model of the claims that have not happened ({doc}`04_frequency_and_severity`), or a view that does not use claims at all ({doc}`07_exposure_rating`).
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: burning-annual-limit
#
# In the case worked by hand, remove the AAD and add a third claim, of 7, to year 3. Find the burning cost rate with unlimited reinstatements, and with none. Use pencil and paper first.
# ```
#
# ```{solution-start} burning-annual-limit
# :class: dropdown
# ```
#
# The years cede 4, 0 and 8, so the rate is $12/300 = 4\%$. With no reinstatement the layer pays its limit only once a year: 4, 0 and 4, or 2.67%.

# %%
for reinstatements in (None, []):
    terms = act.Layer(4, 2, reinstatements=reinstatements)
    paid = sum(terms.recovery(terms.ceded(year).sum()) for year in [[3, 5], [], [1.5, 9, 7]])
    print(f"{terms}: {paid / 300:.2%}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: burning-one-year
#
# A cedant argues that its worst year was exceptional, and should be left out. Work out the first layer's cost, before annual terms, without each year in turn. What would be a fair reply?
# ```
#
# ```{solution-start} burning-one-year
# :class: dropdown
# ```

# %%
without = (in_layer.sum() - in_layer) / (v.sum() - v)
display.facts(
    {"All years": m, "Without the worst": without.min(), "Without the best": without.max()}
)

# %% [markdown]
# Every history has a worst year, and bad years are what the layer is bought for. Leaving one out because it is bad makes the price too low on average. The only good reason is a change in the business, such as a kind of risk that is no longer written, and then that business's premium must come out too.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: burning-deductible
#
# It is tempting to price an AAD by subtracting it from the burning cost. For the first layer, take an AAD equal to the mean yearly ceded total. Compare the shortcut with the right calculation, and explain the gap.
# ```
#
# ```{solution-start} burning-deductible
# :class: dropdown
# ```

# %%
plain = act.Layer(layer.limit, layer.attachment)
deductible = at_size.mean()
display.facts(
    {
        "Mean ceded, less the AAD": at_size.mean() - deductible,
        "Mean recovery, year by year": replace(plain, aad=deductible).recovery(at_size).mean(),
    }
)

# %% [markdown]
# The shortcut says that the cover is free. But a good year cannot lend its unused deductible to a bad one. The function $\max(S - D, 0)$ is convex, so its mean is at least its value at the mean of $S$ (Jensen's inequality). Annual terms are priced by the spread of the years, not by their average, which is why {doc}`05_annual_loss` needs the whole law of $S$.
#
# ```{solution-end}
# ```
