# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A cedant's data, as-if
#
# A fire cost a million ten years ago. The treaty to be priced covers next year. **What would the same fire cost then, and which of the old fires are missing from the list?**
#
# Every price that rests on past claims starts here. The arithmetic is one multiplication, but it has three traps, and each makes the price too low.
#
# ```{admonition} Before you start
# **What you need:** what a layer pays on a claim ({doc}`01_sharing_a_loss`).
#
# **What you will learn:** what a cedant sends; how to restate claims and premiums; why the reporting threshold moves; and how to allow for claims that are not yet reported, or still growing.
# ```

# %% tags=["parameters"]
study = None  # the path of your own treaty study; None is the bundled, simulated cedant

# %% tags=["hide-input"]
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
        "an index": lambda opened: opened.keys.index is not None,
        "ten claims or more": lambda opened: len(opened.experience.listed) >= 10,
    },
)
experience, currency = treaty_study.experience, treaty_study.currency
history = treaty_study.history

# %% [markdown]
# ## What the cedant sends
#
# | Table | What it holds | What it is for |
# |---|---|---|
# | Claims | Each claim above a *reporting threshold*, from the ground up: its whole cost, not just the part above a retention | Burning cost, and fitted models |
# | Premiums | The *subject premium* of each year, which is the cedant's own premium on the business covered, and an estimate for next year | Measuring each year's size |
# | Index | A measure of prices, such as building costs | Restating amounts |
# | Risk profile | The risks insured today, in bands of size | Exposure rating ({doc}`07_exposure_rating`) |
#
# A *study* is a small text file that names these tables and the layers to price. The book follows one simulated cedant, a commercial property insurer. Here are its first few claims. An open claim's amount is what has been paid plus the cedant's estimate of what remains.

# %%
display.table(
    experience.listed.rename(columns={"reported": "reported_year"})
    .filter(["claim_id", "date", "year", "reported_year", "amount"])
    .head(5)
)
display.bullets(treaty_study.notes)

# %% [markdown]
# The list under the table says what was left out and what was assumed. Read it first: most wrong prices come from the data, not from the mathematics.
#
# ## By hand
#
# We are pricing year 3, for the layer 400 xs 100. Prices rise by 10% a year, and the cedant reports claims above 80.
#
# | Year | Index | Factor | Claims | As-if claims | Ceded, then | Ceded, as-if |
# |---|---|---|---|---|---|---|
# | 1 | 100 | 1.21 | 90, 200 | 108.9, 242 | 0, 100 | 8.9, 142 |
# | 2 | 110 | 1.10 | 150 | 165 | 50 | 65 |
# | 3 | 121 | | | | | |
#
# An *as-if* claim is the claim as if it happened in the priced year. The claims rise from 440 to 515.9, by 17%. But the layer's share rises from 150 to 215.9, by 44%. The attachment stays put, so all the inflation on a claim above it falls on the reinsurer, and a claim that was below it has crossed over.

# %%
claims, factors = np.array([90, 200, 150]), 121 / np.array([100, 100, 110])
layer = act.Layer(limit=400, attachment=100)
print(
    f"Ceded then {layer.ceded(claims).sum():.1f}, as-if {layer.ceded(claims * factors).sum():.1f}"
)

# %% [markdown]
# ## The method
#
# With $I(t)$ the index and $T$ the priced year, an amount $X$ of year $i$ becomes
#
# $$
# X^{\text{as-if}} = X\,\frac{I(T)}{I(i)}.
# $$
#
# Premiums are restated in the same way, by their own index if there is one, since premium rates need not follow claims. What is left of their growth is real growth of the business.
#
# The reporting threshold $t$ is an amount too. The cedant listed year $i$'s claims above $t$, which as-if is $t\,I(T)/I(i)$. Smaller claims of that year exist, but we never see them. The history as a whole is therefore complete only above
#
# $$
# u = \max_i\; t\,\frac{I(T)}{I(i)}.
# $$
#
# In the case by hand, $u = 80 \times 1.21 = 96.8$. The layer attaches at 100, so no claim that matters to it is missing. One attaching at 90 could not be priced fairly from year 1.
#
# ## On the cedant's claims

# %%
plots.as_if_claims(experience, [one.layer for one in treaty_study.prices], currency)
plt.show()

# %%
columns = ["year", "claims", "index_factor", "as_if_threshold", "premium", "as_if_premium"]
display.table(treaty_study.tables["years"][columns].dropna(axis=1, how="all"))
display.facts(
    {
        "Reporting threshold": history.reporting_threshold,
        "Complete above": experience.complete_above,
    }
)

# %% [markdown]
# ## Late claims
#
# Some claims reach the list a year or two after they happen, often because they looked small at first. So the latest years are short of claims, and older years show by how much. Lay out the number of claims known at each *age*, where age 0 is the end of the year of loss:
#
# | Year of loss | Age 0 | Age 1 | Age 2 |
# |---|---|---|---|
# | 1 | 6 | 9 | 10 |
# | 2 | 10 | 15 | |
# | 3 | 12 | | |
#
# From age 0 to age 1 the counts grew by the factor $f_0 = (9 + 15)/(6 + 10) = 1.5$, and from age 1 to 2 by $f_1 = 10/9$. Year 3 should end with $12 \times 1.5 \times 10/9 = 20$ claims, so its *share reported* is $12/20 = 60\%$. This is the *chain ladder*, which {doc}`13_claims_to_ultimates` treats in full. It must be run on cumulative counts, as here, and not on each year's new claims.

# %%
ladder = act.chain_ladder(act.Triangle([[6, 9, 10], [10, 15], [12]]))
print("Factors", ladder.factors.round(3), "and final counts", ladder.ultimate.round(1).tolist())

# %% [markdown]
# Chain ladder gives all claims one pattern. But large claims often come later than small ones, and in the autumn the last year is only a part year. So the package asks instead, of each claim: *in how many years would a claim this late have been listed?* Call that $V$. The claim then stands for $1/V$ claims a year.
#
# In the table, 28 claims came at age 0, which all three years have seen. Eight came at age 1, which two have seen, and one at age 2. For years of equal size, that makes $28/3 + 8/2 + 1/1 = 14.3$ claims a year. A layer that only the late claims reach gets their weights, and no pattern is needed.
#
# With dates it works to the day. Suppose that two claims a month have happened since January 2021, each reported six months late. A list at 30 September 2025 covers losses up to March, so $V = 4.25$ years, and its 102 claims make 24 a year.

# %%
arrived, years_that_saw = np.array([28, 8, 1]), np.array([3, 2, 1])
print(f"{np.sum(arrived / years_that_saw):.1f} claims a year, and {102 / 4.25:.0f}")

# %% [markdown]
# A year's size relative to the priced year, times its share reported, is its *volume* $v_i$. It says how much evidence the year holds: a volume of 0.7 is seven tenths of a year like the one being priced.

# %%
years = experience.years
ax = style.axes(height=3.2)
ax.bar(
    years.index,
    years["volume"] / years["reported_share"],
    color="none",
    ec=style.GREY,
    label="Size",
)
ax.bar(years.index, years["volume"], label="Size × share reported")
ax.set(title="The evidence in each year", xlabel="Year of loss", ylabel="Priced years")
style.whole(ax.xaxis)
style.legend_below(ax)
plt.show()

# %% [markdown]
# ## Claims that grow
#
# An injury claim's amount is an estimate for years. Suppose that half of all open claims settle as they stand and half triple, so that they double on average. An open claim of 100 then costs the layer 100 xs 200 nothing at its latest value, and nothing at its mean of 200. Yet half the time it costs the whole limit. *It is the spread of growth that reaches a layer.*
#
# So where the cedant sends each claim's history, the package carries an open claim along many *paths*, each made of the yearly moves of earlier claims, and applies the layer to every path. Here is a simulated motor insurer, valued in September. The growth of known claims is called IBNER, and the claims still to come IBNR.

# %%
motor = act.open_study(act.example_study("motor"))
plots.bridge_to_ultimate(motor.development, "Second layer", motor.currency)
plt.show()

# %% [markdown]
# What the cedant reported is about a quarter of the ultimate. {doc}`../../book/manual/submissions` gives the rules.
#
# ## How it misleads
#
# **A fixed threshold hides inflation.** It is natural to check the index against the trend in the listed claims. But as claims inflate, new small ones cross the threshold and pull the average down. For claims that follow a Pareto law, the commonest model of large claims, the two effects cancel exactly. Below, every simulated claim grows by 6% a year and the business does not grow at all.

# %%
generator = np.random.default_rng(2)
law, ages = act.Pareto(alpha=2.5, threshold=0.2), np.arange(15)
listed = [(x := law.rvs(40_000, generator) * 1.06**age)[x > 1] for age in ages]

left, right = style.panels(height=3.0)
left.plot(ages, [np.mean(year) for year in listed], marker="o")
left.set(title="Mean listed claim", xlabel="Year", ylabel="Times the threshold", ylim=(0, 2.5))
right.plot(ages, [year.size for year in listed], marker="o", color=style.ORANGE)
right.set(title="Number listed", xlabel="Year", ylabel="Claims", ylim=(0, None))
for ax in (left, right):
    style.whole(ax.xaxis)
plt.show()

# %% [markdown]
# The mean is flat, and the inflation shows up as a rising *count*. So take the index from outside the list.
#
# **As-if corrects prices, and nothing else.** If the cedant has moved from shops to factories, or doubled the largest risk it accepts, no index will bring the old years up to date. Ask, and compare with the risk profile.
#
# **Open claims are estimates.** A list of latest values cannot show how they grow. That matters little for fire and a great deal for injury, so ask for the histories.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: as-if-leverage
#
# Three claims cost 120, 300 and 600. By how much does 10% inflation raise the cost of the layer 400 xs 100 on each one? Which gains most, and which least?
# ```
#
# ```{solution-start} as-if-leverage
# :class: dropdown
# ```

# %%
claims, layer = np.array([120, 300, 600]), act.Layer(400, 100)
before, after = layer.ceded(claims), layer.ceded(1.1 * claims)
display.table(
    pd.DataFrame(
        {
            "claim": claims,
            "before": before,
            "after": after.round(),
            "growth_rate": after / before - 1,
        }
    )
)

# %% [markdown]
# The claim just above the attachment gains 60%, because all its inflation lands on a small ceded part. The claim through the top gains nothing: there the cedant bears the inflation.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: as-if-index-error
#
# Suppose that the index understates claims inflation by one point a year. By how much do the cedant's as-if claims rise in total, and by how much does each layer's share of them rise, before annual terms?
# ```
#
# ```{solution-start} as-if-index-error
# :class: dropdown
# ```

# %%
as_if = experience.listed["as_if"]
faster = as_if * 1.01 ** (history.year - experience.listed["year"])
rises = {"All listed claims": faster.sum() / as_if.sum() - 1}
for one in treaty_study.prices:
    if one.layer.ceded(as_if).any():
        rises[one.name] = one.layer.ceded(faster).sum() / one.layer.ceded(as_if).sum() - 1
display.facts({name: f"{rise:+.1%}" for name, rise in rises.items()})

# %% [markdown]
# One point compounds over the age of each claim, and a layer usually magnifies it, the more so when few of its claims go through the top. The treaty report shows this sensitivity for every layer.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: as-if-oldest-year
#
# A cedant reports claims above 500,000, and inflation is 4% a year. A layer attaches at 750,000. How many past years are complete for it?
# ```
#
# ```{solution-start} as-if-oldest-year
# :class: dropdown
# ```
#
# A year $n$ years back is complete if $500{,}000 \times 1.04^n \le 750{,}000$, so $n \le \ln 1.5 / \ln 1.04$.

# %%
print(f"n ≤ {np.log(1.5) / np.log(1.04):.1f}")

# %% [markdown]
# Ten years. An older year would bring its whole premium but only some of its claims, and so lower the price. Either leave it out (`claims.years` in the study), or ask for a lower threshold.
#
# ```{solution-end}
# ```
