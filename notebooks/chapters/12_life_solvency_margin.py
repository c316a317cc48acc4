# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The life solvency margin
#
# A bank lends on condition that the borrower's life is insured: if the borrower dies, the insurer repays what is left of the loan. The supervisor requires the insurer to hold spare funds against these promises, and its board wants 20% more than that. **Which retentions get it there at the least cost?**
#
# This time the measure of risk is a formula in the law. It is that of *Solvency I*, the European regime before Solvency II, in the French and Moroccan forms that {cite:t}`benseyed` describe.
#
# ```{admonition} Before you start
# **What you need:** layers ({doc}`01_sharing_a_loss`), and the cost of a cover ({doc}`11_choosing_a_retention`).
#
# **What you will learn:** to go from a list of loans to the sum at risk on each life; to compute the required and the available margin; and to choose the retentions of several treaties together.
# ```

# %% tags=["parameters"]
study = None  # the path of your own retention study of loans; None is the bundled, simulated one

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

life_study = display.open_chapter(act.LifeMarginStudy, study)
currency = life_study.currency

# %% [markdown]
# ## By hand
#
# The *sum at risk* on a loan is what the insurer would pay if the borrower died today. There are three loans, on two lives.
#
# | Life | Sum at risk | Term of the loan | Factor | Margin |
# |---|---|---|---|---|
# | A | 300,000 | 20 years | 0.3% | 900 |
# | A | 100,000 | 4 years | 0.15% | 150 |
# | B | 100,000 | 2 years | 0.1% | 100 |
#
# The law sets the factor by the term: 0.1% up to three years, 0.15% up to five, and 0.3% beyond. With no reinsurance, the *required margin* is 1,150. Suppose that the insurer has 1,100 of its own funds, its *available margin*. Its *cover*, which in this chapter means the ratio of the two, is $1{,}100/1{,}150 = 96\%$, which is not enough.
#
# It buys a layer above 250,000 on each life. Life A's two loans end with one death, so they are added first: 400,000, of which 150,000 is ceded. The insurer keeps 350,000 of 500,000, or 70%, and the required margin falls to $70\% \times 1{,}150 = 805$.
#
# The layer is not free. If each life has a chance of 0.2% of dying in the year, it is expected to pay 300, and a loading of 30% costs 90. That comes out of the available margin. The cover is now $1{,}010/805 = 125\%$.

# %%
at_risk = np.array([300_000, 100_000, 100_000])
toy = act.RequiredMargin(at_risk.sum(), weighted=at_risk @ act.term_factors([20, 4, 2]))
cost = 0.3 * 0.002 * 150_000
print(f"Required {toy.margin(0):.0f}, then {toy.margin(150_000):.0f}")
print(f"Cover {1100 / toy.margin(0):.0%}, then {(1100 - cost) / toy.margin(150_000):.0%}")

# %% [markdown]
# ## From loans to lives
#
# A loan of $C$ is repaid by $n$ equal instalments, with interest at $j$ a period. One unit a period for $n$ periods is worth $a(n) = (1 - (1 + j)^{-n})/j$ today, or just $n$ if $j = 0$. So each instalment is $C/a(n)$. After $k$ of them, the debt is the value of those still to come:
#
# $$
# C\,\frac{a(n - k)}{a(n)}.
# $$

# %%
months = np.arange(241)
ax = style.axes(height=3.2)
for rate, dashes in zip((0.0, 0.05, 0.1), style.DASHES, strict=False):
    ax.plot(
        months / 12,
        act.loan_balance(1, rate / 12, 240, months),
        dashes,
        label=f"Interest at {rate:.0%}",
    )
ax.set(
    title="A loan over twenty years", xlabel="Years since it was made", ylabel="Share still owed"
)
style.percent(ax.yaxis)
ax.legend()
plt.show()

# %% [markdown]
# The higher the rate, the more of each early instalment is interest, and the more slowly the debt falls at first.
#
# Next, the loans must be added up by life. Often there is only a name and a birth date, and the name is typed differently each time. The study removes titles, case, accents and spaces before it compares them. (*Feu* is French for "the late".) These names are made up; those in a study never reach a report.

# %%
for typed in ("Mme Zoé Tavelle", "ZOE TAVELLE", "Feu Mme Zoe  Tavelle", "Tavelle Zoé"):
    print(f"{typed:22}{act.name_key(typed)}")

# %% [markdown]
# The last spelling is missed, and two people with one name and birth date would be merged. An identifier for each life is better, and is used when the file has one.
#
# ## The two margins
#
# The required margin has a second part, on the *provisions*: the funds already set aside for future claims. In full,
#
# $$
# \begin{aligned}
# \text{required} ={}& r \times \text{provisions} \times \max(\text{share of provisions kept},\ 85\%) \\
# &+ \textstyle\sum (\text{factor} \times \text{sum at risk}) \times \max(\text{share at risk kept},\ 50\%).
# \end{aligned}
# $$
#
# The rate $r$ is 4% in the French code and 5% in the Moroccan form. The two floors are there because a reinsurer may fail to pay.
#
# The available margin is the insurer's capital, reserves and profits carried forward, less some deductions. To these it may add part of its *unrealised gains*, the rise in value of assets that it has not sold: 20% for life business and 60% for non-life. It moves with the expected gain, so each treaty's loading comes out of it.
#
# ## On the portfolio

# %%
display.facts(
    {
        "Loans": int(life_study.tables["terms"]["loans"].sum()),
        "Lives": life_study.lives,
        "Spellings merged": life_study.data.merges,
    }
)
display.table(life_study.tables["terms"])

# %% [markdown]
# Each treaty covers its own kind of loan and has its own retention. They cannot be chosen one at a time, because there is a single cover for the whole company. But both margins depend on just two totals: the sum at risk ceded, and the cost. So the study values each treaty once for each candidate retention, and adds up every combination.

# %%
combinations = life_study.tables["combinations"]
plots.cover_against_cost(life_study.search, life_study.target, combinations, currency)
plt.show()

display.callout(life_study.advice)
columns = [
    "combination",
    "expected_cost",
    "retained_share",
    "required_margin",
    "available_margin",
    "cover_ratio",
]
display.table(combinations[columns], headings={"combination": "", "cover_ratio": "Cover"})

# %% [markdown]
# The answer is the leftmost point on or above the target. A unit ceded lowers the required margin by the same amount under any treaty, so the search cedes first where a unit costs least: where the loading is low and the lives are young.
#
# ## How it misleads
#
# ### More reinsurance can lower the cover
#
# Once half of the sums at risk are ceded, the required margin stops falling, but the cost goes on rising. In the case worked by hand:

# %%
retentions = np.linspace(0, 400_000, 201)
ceded = np.maximum(np.array([[400_000], [100_000]]) - retentions, 0).sum(axis=0)
cover = (1100 - 0.3 * 0.002 * ceded) / toy.margin(ceded)

ax = style.axes(height=3.2)
ax.plot(retentions, cover)
ax.set(
    title="The best cover is where half is ceded",
    xlabel="Retention on each life",
    ylabel="Available / required margin",
)
style.money(ax.xaxis)
style.percent(ax.yaxis)
plt.show()

# %% [markdown]
# A target above the peak cannot be bought with reinsurance. The study then says so, and gives the capital that is lacking.
#
# ### The formula does not measure risk
#
# It asks the same margin for one life insured for a million as for a thousand lives insured for a thousand each, and the same for the young as for the old. So the cheapest way to satisfy it need not be a sensible programme. Look at each treaty's standard deviation and VaR as well, which the report gives.
#
# ### Which term?
#
# The code speaks of the term of the contract. The thesis uses the term that remains, which moves old loans into the lower bands and so lowers the margin. The study uses the contract's term unless it is told otherwise.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: margin-outstanding
#
# A loan of 3,310 at 10% is repaid in three yearly instalments. Find the instalment, and the sum at risk after the first, with pencil and paper.
# ```
#
# ```{solution-start} margin-outstanding
# :class: dropdown
# ```
#
# $a(3) = 2.4869$, so the instalment is 1,331. After a year the debt has grown to 3,641, and the instalment leaves 2,310.

# %%
print(f"{act.loan_balance(3310, rate=0.1, periods=3, paid=1):.0f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: margin-unmatched
#
# In the case worked by hand, life A's name is typed in two ways and the loans are not matched. What cover does the insurer compute for the same layer?
# ```
#
# ```{solution-start} margin-unmatched
# :class: dropdown
# ```

# %%
unmatched = np.maximum(at_risk - 250_000, 0).sum()
print(f"Ceded {unmatched:,}; cover {(1100 - 0.3 * 0.002 * unmatched) / toy.margin(unmatched):.0%}")

# %% [markdown]
# It sees only 50,000 ceded in place of 150,000, understates its cover, and may buy reinsurance that it does not need.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: margin-price
#
# For the portfolio, find the least yearly cost of several targets, from the cover with no reinsurance up to the best that can be had. Then find the capital that would reach each target with no reinsurance at all.
# ```
#
# ```{solution-start} margin-price
# :class: dropdown
# ```

# %%
search, bare = life_study.search, combinations.iloc[-1]
rows = []
for target in np.linspace(bare["cover_ratio"], search.cover.max(), 5)[1:]:
    rows.append(
        {
            "target_ratio": target,
            "Yearly cost of reinsurance": search.cost[search.cheapest(target)],
            "Or extra capital": target * bare["required_margin"] - bare["available_margin"],
        }
    )
display.table(pd.DataFrame(rows), headings={"target_ratio": "Target"})

# %% [markdown]
# The cost is paid every year, and the capital is raised once. Their ratio is the rate of interest at which the two are equally dear.
#
# ```{solution-end}
# ```
