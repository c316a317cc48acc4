# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # From claim histories to ultimates
#
# An insurer must hold capital against next year's claims turning out badly. To know how bad a year can be, it looks at past years. But old years were paid in cheaper money, and recent years are not finished: some of their claims are still estimates, and some have not been reported. **What would each past year finally cost, if it happened next year?**
#
# That figure is the year's *as-if ultimate*. This chapter gets it from the raw claim records, for one *class*: a book of similar policies, such as motor injury. Internal models call it an MCC, for model calculation class.
#
# ```{admonition} Before you start
# **What you need:** price indices and as-if amounts ({doc}`02_cedant_data`).
#
# **What you will learn:** to build a triangle from claim records; to restate it for inflation; to complete it by the chain ladder; and to measure and check the result.
# ```

# %% tags=["parameters"]
study = None  # the path of your own capital study; None is the bundled, simulated insurer
mcc = None  # the class to study; None takes the one with the most at stake in large claims

# %% tags=["hide-input"]
from importlib.util import find_spec
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

class_study = display.open_class(study, mcc)
ultimates, currency = class_study.ultimates, class_study.study.currency

# %% [markdown]
# ## By hand
#
# At each year end, the insurer records three amounts for a claim: what it has *paid* so far, what it still expects to pay (the *outstanding* amount), and what it has *recovered* from others. The claim's *incurred* amount is paid + outstanding − recovered: the current view of its whole cost. A claim is *open* while something is outstanding.
#
# The *origin year* is the year in which the loss happened. The *age* is the number of years since. Here are the incurred amounts of five claims.
#
# | Claim | Origin year | End of 2016 | End of 2017 | End of 2018 |
# |---|---|---|---|---|
# | A | 2016 | 100 | 120 | 135 |
# | B | 2016 | not yet reported | 30 | closed, no record |
# | C | 2017 | | 150 | 220 |
# | D | 2017 | | 50 | 80 |
# | E | 2018 | | | 120 |
#
# Add them up by origin year and by age. Claim B has no record in 2018, but it still cost 30: a claim keeps its last value. The result is a *triangle*.
#
# | Origin year | Age 0 | Age 1 | Age 2 |
# |---|---|---|---|
# | 2016 | 100 | 150 | 165 |
# | 2017 | 200 | 300 | ? |
# | 2018 | 120 | ? | ? |
#
# From age 0 to age 1, the years that we have seen grew by $(150 + 300)/(100 + 200) = 1.5$. From age 1 to age 2, by $165/150 = 1.1$. Suppose that younger years will do the same. Then 2017 ends at $300 \times 1.1 = 330$, and 2018 at $120 \times 1.5 \times 1.1 = 198$.
#
# That is the *chain ladder*. The final amounts are the *ultimates*, and what they add to the latest amounts, $30 + 78$, is the *reserve*.

# %%
by_hand = act.chain_ladder(act.Triangle([[100, 150, 165], [200, 300], [120]]))
print("Factors  ", by_hand.factors.round(2).tolist())
print("Ultimates", by_hand.ultimate.round().tolist())

# %% [markdown]
# ## The method
#
# ### First, inflation
#
# Write $C_{i,j}$ for the incurred amount of origin year $i$ at age $j$. Its latest movement, $C_{i,j} - C_{i,j-1}$, was booked in the year $i + j$, at that year's prices. For a claim of the year $T$ that we are modelling, the same movement would come in the year $T + j$. So with a price index $I$, we multiply it by
#
# $$
# \frac{I(T + j)}{I(i + j)},
# $$
#
# and add the movements up again. This is the *prospective* as-if {cite:p}`tchakoute`. It needs the index in years to come, so the index is extended by its trend. The simpler *retrospective* form multiplies the whole row by $I(T)/I(i)$, and so assumes that the inflation which followed year $i$ will follow year $T$ too.
#
# ### Then, development
#
# The chain ladder assumes that each step is proportional on average, with a variance in proportion to the amount:
#
# $$
# \mathrm{E}[C_{i,j+1} \mid C_{i,j}] = f_j\,C_{i,j}, \qquad \mathrm{Var}(C_{i,j+1} \mid C_{i,j}) = \sigma_j^2\,C_{i,j}.
# $$
#
# One year's own factor, $C_{i,j+1}/C_{i,j}$, then has the mean $f_j$ and the variance $\sigma_j^2/C_{i,j}$. The best average weights each by the inverse of its variance, that is by $C_{i,j}$. The weights cancel the denominators, which leaves the ratio of sums that we used by hand:
#
# $$
# \hat f_j = \frac{\sum_i C_{i,j+1}}{\sum_i C_{i,j}}.
# $$
#
# Each step still to come adds two errors to an ultimate: the step's own randomness, and the error in $\hat f_j$. {cite:t}`mack` adds them up. With $\hat C_{i,j}$ the projected amounts and $U_i$ the ultimate,
#
# $$
# \mathrm{se}(U_i)^2 = U_i^2 \sum_{j\ \text{to come}} \frac{\sigma_j^2}{\hat f_j^2}\left(\frac{1}{\hat C_{i,j}} + \frac{1}{\sum_k C_{k,j}}\right).
# $$
#
# All origin years share the same estimated factors, so the error of their total is more than these errors taken as independent.
#
# ## On the insurer's claims
#
# The study has read the records and restated them. This is the young corner of the class's as-if triangle.

# %%
triangle = ultimates.triangle
display.text(class_study.index)
corner = triangle.to_frame().iloc[-5:, :5].round().add_prefix("Age ")
display.table(corner, class_study.name)

# %% [markdown]
# The chain ladder takes a few lines. The package's version also lets you fix a factor, exclude a step or add a *tail* factor for development past the last age; if the study does, its total will differ from ours.

# %%
cells, steps = triangle.values, len(triangle.ages) - 1
factors = [cells[: steps - j, j + 1].sum() / cells[: steps - j, j].sum() for j in range(steps)]
to_ultimate = np.cumprod([1, *factors[::-1]])  # oldest origin year first
ultimate = triangle.latest * to_ultimate

ladder = ultimates.total
display.facts(
    {
        "Ultimate, all years": ultimate.sum(),
        "The package's": ladder.ultimate.sum(),
        "Of which reserve": ladder.reserve.sum(),
        "Mack's standard error": ladder.standard_error,
    }
)

# %%
years = class_study.tables["reconciliation"]
plots.book_to_ultimate(years, currency)
plt.show()

# %% [markdown]
# The *book value* is the incurred amount as it stands in the accounts. The as-if moves the old years most, and development moves the young ones most. Only after both can the years be compared.
#
# Does the assumption hold? On the left, each dot is one origin year's own factor. On the right, the first step should scatter around a line through the origin.

# %%
left, right = style.panels()
plots.factors_by_age(ladder, left)
plots.step_regression(ladder, 0, currency, right)
plt.show()

# %% [markdown]
# If the dots on the right follow a flatter line than the chain ladder's, a year that starts high does not stay as high. The chain ladder will then overreact to the youngest year. The class's report tests each step for this.
#
# ## On real triangles
#
# Insurers in the United States publish their triangles in *Schedule P* of their annual statement. The Casualty Actuarial Society has gathered them for the origin years 1988 to 1997, and the `chainladder` package ships them. Here they are summed over all companies, for two of the lines. Their ages count from 1.

# %% tags=["hide-input"]
schedule_p = None
if package := find_spec("chainladder"):
    schedule_p = pd.read_csv(Path(package.origin).parent / "utils/data/clrd.csv")
    lines = {"ppauto": "Private motor liability", "medmal": "Medical malpractice"}
    for ax, (line, title) in zip(style.panels(), lines.items(), strict=True):
        rows = schedule_p[schedule_p["LOB"] == line]
        summed = (
            rows.groupby(["AccidentYear", "DevelopmentLag"]).sum(numeric_only=True).reset_index()
        )
        for column, label, dash in [("IncurLoss", "Incurred", "--"), ("CumPaidLoss", "Paid", "-")]:
            real = act.Triangle.from_long(summed, "AccidentYear", "DevelopmentLag", column)
            ax.plot(real.ages, 1 / act.chain_ladder(real).to_ultimate, dash, label=label)
        ax.set(
            title=title, xlabel="Age (years)", ylabel="Share of the amount at age 10", ylim=(0, 1.7)
        )
        style.percent(ax.yaxis)
        ax.legend(loc="lower right")
    plt.show()
else:
    display.callout("This figure needs the chainladder package: pip install chainladder.")

# %% [markdown]
# Malpractice is paid far more slowly than motor: it has a *long tail*. And in both lines the incurred amounts start *above* their final level, because they include estimates that proved too high. Development factors can be below 1.
#
# Single companies are much less tidy than the sum. A company that has just entered a line has zeros, and one with recoveries can have negative cells.


# %%
def verdict(rows: pd.DataFrame) -> str:
    with act.collect_warnings() as doubts:
        paid = act.Triangle.from_long(rows, "AccidentYear", "DevelopmentLag", "CumPaidLoss")
        try:
            _ = act.chain_ladder(paid).standard_error
        except ValueError:
            return "Refused"
    return "With a warning" if doubts else "Developed"


if schedule_p is not None:
    companies = schedule_p.groupby(["GRCODE", "LOB"])
    display.facts(pd.Series([verdict(rows) for _, rows in companies]).value_counts().to_dict())

# %% [markdown]
# A triangle is refused when a column adds up to zero and the next does not, since no factor can turn nothing into something.
#
# ## How it misleads
#
# ### A zero is a value
#
# Some software reads a zero as a missing cell. Take the rows $(0, 100, 110)$, $(50, 100)$ and $(40)$. The first year's late claims are real development, and dropping them halves the first factor.

# %%
for label, first in [("Zero kept", 0), ("Zero read as a gap", np.nan)]:
    with act.collect_warnings():
        small = act.chain_ladder(act.Triangle([[first, 100, 110], [50, 100], [40]]))
    print(f"{label}: first factor {small.factors[0]:.0f}, reserve {small.reserve.sum():.0f}")

# %% [markdown]
# ### Developing only the open claims misses the total
#
# To study large claims, we shall need a final size for each claim, and not just for each year. So each open claim is multiplied by a factor, and closed claims are left alone. {cite:t}`tchakoute` takes the chain ladder's. But that was estimated on *all* claims, and part of it is the arrival of late ones, which makes no known claim larger. We use the growth of the claims that were already known at the start of each step. In the example by hand, claim B drops out, and the first factor is $(120 + 300)/(100 + 200) = 1.4$ in place of 1.5. These sizes do not add up to the total, since they lack the late claims.

# %%
display.facts(
    {
        "Chain-ladder reserve": (years["ultimate"] - years["as_if"]).sum(),
        "From open claims alone": (years["open_claims_ultimate"] - years["as_if"]).sum(),
    }
)

# %% [markdown]
# So the study uses these sizes only to fit the law of a large claim. Totals and counts are developed on triangles of their own, which is where the late claims are counted, once.
#
# ### The youngest year is the least certain

# %%
ax = style.axes(height=3)
ax.bar(years["year"], years["ultimate_error"] / years["ultimate"])
ax.set(title="Mack's standard error", xlabel="Origin year", ylabel="Share of the ultimate")
style.whole(ax.xaxis)
style.percent(ax.yaxis)
plt.show()

# %% [markdown]
# In {doc}`15_class_scr` each year's ultimate becomes one observation, as though it were known. Keep this figure in mind. Mack's error also assumes that the past pattern holds: it knows nothing of a change in how claims are estimated, nor of development after the last age.
#
# ## Exercises
#
# ```{exercise}
# :label: ultimates-as-if
#
# An index stands at 100 in 2016, 110 in 2017 and 120 in 2018, and is expected to stay at 120. A claim of 2016 was first estimated at 100, and raised by 55 in 2017. Find its as-if amount for 2019 in both forms. Why do they differ?
# ```
#
# ```{solution-start} ultimates-as-if
# :class: dropdown
# ```
#
# Prospectively, it is $100 \times 120/100 + 55 \times 120/110 = 180$. Retrospectively, it is $155 \times 120/100 = 186$. Part of the rise of 55 was the inflation of 2017, which the retrospective form expects to happen again.

# %%
index = act.PriceIndex.from_values(range(2016, 2021), [100, 110, 120, 120, 120])
for form in ("prospective", "retrospective"):
    print(f"{form}: {act.as_if_factors(index, [2016, 2017], 2019, form)[0] @ [100, 55]:.0f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: ultimates-inflation
#
# Restate the class at a constant 0%, 2% and 4% a year. Which moves more, the oldest year's ultimate or the youngest's? What would a wrong rate do to the spread between years?
# ```
#
# ```{solution-start} ultimates-inflation
# :class: dropdown
# ```

# %%
history, restated = ultimates.history, []
for rate in (0.0, 0.02, 0.04):
    scale = act.as_if_factors(
        act.PriceIndex.from_rate(rate), history.origins, class_study.study.keys.year
    )
    with act.collect_warnings():
        found = act.Ultimates(history, scale, ultimates.choices).total.ultimate
    restated.append({"rate": rate, "oldest": found.iloc[0], "youngest": found.iloc[-1]})
display.table(pd.DataFrame(restated))

# %% [markdown]
# The oldest year compounds the rate for the longest. A wrong rate therefore tilts the whole series. The years then look more spread out than they are, and the capital comes out too high.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: ultimates-exclusion
#
# A colleague wants to exclude the highest first factor as an outlier. Work out the reserve with it, without it, and without the lowest one instead. When is an exclusion fair?
# ```
#
# ```{solution-start} ultimates-exclusion
# :class: dropdown
# ```

# %%
own = (triangle.to_frame()[1] / triangle.to_frame()[0].replace(0, np.nan)).dropna()
choices = {
    "All steps": [],
    "Without the highest": [(own.idxmax(), 0)],
    "Without the lowest": [(own.idxmin(), 0)],
}
with act.collect_warnings():
    reserves = {
        name: act.chain_ladder(triangle, exclude=out).reserve.sum() for name, out in choices.items()
    }
display.facts(reserves)

# %% [markdown]
# Every column has a highest factor, and removing it always lowers the reserve. An exclusion is fair when there is a cause that will not recur, such as a backlog after a change of computer system, and when low factors get the same scrutiny.
#
# ```{solution-end}
# ```
