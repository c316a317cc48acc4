# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Annual terms and clauses
#
# The price of a layer has been agreed, and then the broker asks for a few small changes: a share of any profit, a bonus for a clean year, a second reinstatement. **What does each of these cost?**
#
# None of them can be read off the expected loss. Each depends on how the year turns out, and so on the whole law of the annual loss. Once we have that law, each is one line.
#
# ```{admonition} Before you start
# **What you need:** layers and their annual terms ({doc}`01_sharing_a_loss`), and the law of the annual loss ({doc}`05_annual_loss`).
#
# **What you will learn:** to price an AAD, an AAL and paid reinstatements; to value a profit commission, a no-claims bonus and an index clause; and why none of them can be valued on the average year.
# ```

# %% tags=["parameters"]
study = None  # the path of your own treaty study; None is the bundled, simulated cedant

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display
from actuarial.plots import style


def usable(opened: act.TreatyStudy) -> list:
    return [one for one in opened.prices if one.model and np.isfinite(one.layer.limit)]


treaty_study = display.open_chapter(
    act.TreatyStudy, study, needs={"a priced layer with a limit": usable}
)
currency = treaty_study.currency

# %% [markdown]
# ## By hand
#
# Two risks each have one chance in five of a claim that uses the whole of a layer of 100. The year's total in the layer, $S$, is then 0, 100 or 200. Every term is a column of this table, and its value is the column's mean.
#
# | $S$ | Chance | Recovery with an AAD of 50 | Recovery with an AAL of 100 | Bonus | Profit commission |
# |---|---|---|---|---|---|
# | 0 | 0.64 | 0 | 0 | 5 | 9 |
# | 100 | 0.32 | 50 | 100 | 0 | 0 |
# | 200 | 0.04 | 150 | 100 | 0 | 0 |
# | Mean 40 | | 22 | 36 | 3.2 | 5.76 |
#
# The last two columns are for a premium of 50 and no annual terms. A *no-claims bonus* of 10% returns 5 if the layer is untouched. A *profit commission* gives the cedant a share, here 20%, of the reinsurer's profit. That profit is counted after an allowance for expenses, here 10% of the premium, so a clean year returns $20\% \times 45 = 9$. In a bad year the cedant gives nothing back.
#
# The reinsurer expected to make $50 - 40 = 10$. The profit commission alone takes more than half of it.
#
# Now give the layer one reinstatement at 100%: when the cover is first used up, the cedant pays the premium again to restore it. That happens with a chance of 0.36. A *deposit premium* $P$, paid at the start, brings in $1.36\,P$ on average, and so $P = 40/1.36 = 29.41$ is enough to meet the claims.

# %%
toy = act.Compound(act.Binomial(2, 0.2), act.Discrete([100]))
year = toy.ceded(act.Layer(100))
display.facts(
    {
        "With the AAD": toy.ceded(act.Layer(100, aad=50)).mean(),
        "With the AAL": toy.ceded(act.Layer(100, aal=100)).mean(),
        "Bonus": act.no_claims_bonus(year, premium=50, share=0.1),
        "Profit commission": act.profit_commission(year, 50, share=0.2, expense_allowance=0.1),
        "Deposit premium": toy.deposit_premium(act.Layer(100, reinstatements=[1.0])),
    }
)

# %% [markdown]
# ## One function prices them all
#
# Write $\operatorname{lev}(u) = E[\min(S, u)]$, now for the annual loss. With an AAD of $D$ and an AAL of $K$, the recovery $R$ is itself a layer on $S$, so
#
# $$
# E[R] = \operatorname{lev}(D + K) - \operatorname{lev}(D).
# $$
#
# Reinstatement number $k$ restores the $k$-th use of the limit $L$. If its price is a share $c_k$ of the premium, and part of a limit is restored for that part of the price, it brings in $c_k P$ times the share of that slice which is used. The deposit premium makes expected premiums equal expected recoveries:
#
# $$
# P\Big(1 + \sum_k c_k \frac{\operatorname{lev}(D + kL) - \operatorname{lev}(D + (k-1)L)}{L}\Big) = E[R].
# $$
#
# A profit commission with share $s$ and allowance $e$ pays $s \max(B - R, 0)$, where $B = (1 - e)P$ is the recovery at which the profit vanishes. As $\max(B - R, 0) = B - \min(R, B)$, it costs
#
# $$
# s\,\big(B - E[\min(R, B)]\big).
# $$
#
# A no-claims bonus of a share $s$ costs $s\,P \cdot \Pr(R = 0)$.
#
# ## On the cedant's layer
#
# We take one of the study's layers, strip it of its annual terms, and use the model behind its price. First, the deductible.

# %%
priced = usable(treaty_study)[len(usable(treaty_study)) // 2]
model, plain = priced.model, act.Layer(priced.layer.limit, priced.layer.attachment)
annual = model.ceded(plain)
display.text(
    f"{plain}: an expected loss of {annual.mean():,.0f}, and a chance of {annual.cdf(0):.0%} of a clean year."
)

deductibles = np.linspace(0, 3 * max(annual.mean(), plain.limit / 2), 40)
ax = style.axes()
ax.plot(deductibles, annual.mean() - annual.lev(deductibles), label="Expected recovery")
ax.plot(
    deductibles,
    np.maximum(annual.mean() - deductibles, 0),
    "--",
    label="Expected loss less the AAD",
)
ax.set(title="An AAD saves less than its amount")
ax.set(xlabel=style.titled("AAD", currency), ylabel=style.titled("Recovery", currency))
style.money(ax.xaxis)
style.money(ax.yaxis)
ax.legend()
plt.show()

# %% [markdown]
# One more unit of deductible saves something only in the years that reach it. So the slope of the solid line is $-\Pr(S > D)$, and it flattens as $D$ grows.
#
# Next, reinstatements. The table gives the deposit premium, before any expenses or profit, when they are free and when each costs 100%.

# %%
display.table(
    pd.DataFrame(
        {
            "reinstatements": count,
            "Free": model.deposit_premium(replace(plain, reinstatements=[0.0] * count)),
            "At 100%": model.deposit_premium(replace(plain, reinstatements=[1.0] * count)),
        }
        for count in range(5)
    )
)

# %% [markdown]
# Free reinstatements add cover, so the premium rises towards the expected loss. Paid ones collect part of the price after the claims, so less is needed at the start. A low deposit is not a cheap layer.
#
# Now the two clauses, at a premium 30% above the expected loss. The figure shows the reinsurer's result in each kind of year.

# %%
premium = 1.3 * annual.mean()
losses = np.linspace(0, 1.5 * premium, 301)
commission = 0.25 * np.maximum(0.85 * premium - losses, 0)

ax = style.axes()
ax.plot(losses, premium - losses, label="No clause")
ax.plot(losses, premium - losses - commission, "--", label="25% profit commission, after 15%")
ax.plot(0, 0.9 * premium, "o", color=style.GREEN, label="10% no-claims bonus")
ax.axhline(0, color=style.BLACK, linewidth=0.8)
ax.set(title="The clauses trim the good years, and leave the bad ones")
ax.set(
    xlabel=style.titled("The year's recovery", currency),
    ylabel=style.titled("Reinsurer's result", currency),
)
style.money(ax.xaxis)
style.money(ax.yaxis)
ax.legend()
plt.show()

display.facts(
    {
        "Expected profit, no clause": premium - annual.mean(),
        "Cost of the commission": act.profit_commission(annual, premium, 0.25, 0.15),
        "Cost of the bonus": act.no_claims_bonus(annual, premium, 0.1),
    }
)

# %% [markdown]
# ## The index clause
#
# An injury claim may be paid ten years after the accident, at the prices of that day. The attachment has stood still meanwhile, so the reinsurer bears nearly all of the inflation. An *index clause*, or stabilisation clause, shares it out again. It multiplies the attachment and the limit by
#
# $$
# \varphi = \frac{\text{sum of the payments}}{\text{sum of the payments, each deflated to the start of the treaty}}.
# $$
#
# Suppose that a claim is settled by 110 when the index is 1.10, and 250 when it is 1.25. Deflated, these are 100 and 200, so $\varphi = 360/300 = 1.2$. The layer 400 xs 200 becomes 480 xs 240, and pays 120 in place of 160. That is 1.2 times the 100 that it would have paid with no inflation: each side bears the inflation on its own part.
#
# A *franchise* spares small movements. Payments made while the index has risen by no more than, say, 10% are not deflated. Past that they are deflated in full.
#
# To value the clause in advance we need a *payment pattern*: the share of a claim that is paid by the end of year 0, 1, 2 and so on. Taking every claim to follow it gives one factor, and the clause is worth the change in the layer's expected recovery.

# %%
payment = [0.05, 0.2, 0.45, 0.7, 0.9, 1.0]
rows = []
for inflation in (0.02, 0.04, 0.08):
    for franchise in (0.0, 0.1):
        factor = act.pattern_index_factor(payment, inflation, franchise)
        change = model.ceded(act.indexed_layer(plain, factor)).mean() / annual.mean() - 1
        rows.append(
            {
                "inflation_rate": inflation,
                "franchise_rate": franchise,
                "factor": factor,
                "change_share": change,
            }
        )
display.table(
    pd.DataFrame(rows),
    headings={"franchise_rate": "Franchise", "change_share": "Change in expected recovery"},
)

# %% [markdown]
# The higher attachment takes something from the cedant, and the higher limit gives something back. Which wins depends on the tail, as an exercise shows.
#
# In a study, each of these is one line under a layer, and the report gives each clause's cost by itself: see {doc}`../../book/manual/programmes`.
#
# ## How it misleads
#
# ### The average year never happens
#
# It is tempting to put the expected loss into the clause. Here is that shortcut beside the true cost of the commission, for three layers with the same expected loss of 100 and the same premium of 130.

# %%
rows = []
for count in (50, 2, 0.1):
    loss = act.Compound(act.Poisson(count), act.Discrete([100 / count])).gross()
    true = act.profit_commission(loss, 130, share=0.25, expense_allowance=0.15)
    rows.append(
        {
            "Claims a year": count,
            "On the average year": 0.25 * (0.85 * 130 - 100),
            "True cost": true,
        }
    )
display.table(pd.DataFrame(rows))

# %% [markdown]
# The shortcut is always too low, because the cedant shares the profits and not the losses. For the remote layer, nearly every year shows a "profit" that is only the saving for the rare bad one. The commission takes most of the true margin of 30.
#
# ### Clauses do not add up
#
# Each cost above is for one clause alone. An AAD makes years with no recovery more likely, and so makes a bonus dearer. Raising the premium to pay for a profit commission raises the profit, and so the commission. Settle the annual terms first, and value the clauses on what is left.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: clauses-half-price
#
# In the case worked by hand, the one reinstatement costs 50% and there is an AAD of 50. Find the deposit premium with pencil and paper.
# ```
#
# ```{solution-start} clauses-half-price
# :class: dropdown
# ```
#
# The recoveries are 0, 50 and 150, with a mean of 22. They use none, half and all of the first limit, which is $0.32 \times 0.5 + 0.04 = 0.2$ on average. So $P\,(1 + 0.5 \times 0.2) = 22$, and $P = 20$.

# %%
print(f"{toy.deposit_premium(act.Layer(100, aad=50, reinstatements=[0.5])):.2f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: clauses-gross-up
#
# For the cedant's layer, find the premium at which the reinsurer expects the same profit with the commission as it did without. Is it the old premium plus the cost found above?
# ```
#
# ```{solution-start} clauses-gross-up
# :class: dropdown
# ```

# %%
raised = premium
for _ in range(30):
    raised = premium + act.profit_commission(annual, raised, 0.25, 0.15)
display.facts(
    {
        "Old premium": premium,
        "Plus the cost": premium + act.profit_commission(annual, premium, 0.25, 0.15),
        "Premium needed": raised,
    }
)

# %% [markdown]
# It is more, since part of each rise goes back to the cedant. A treaty report gives this figure as the *premium with clause*.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: clauses-index-tail
#
# Claims are Pareto with index $\alpha$. Show that an index clause multiplies the expected loss of a layer by $\varphi^{1 - \alpha}$. When does the clause cost the reinsurer money?
# ```
#
# ```{solution-start} clauses-index-tail
# :class: dropdown
# ```
#
# The expected loss is in proportion to $\int_A^{A+L} x^{-\alpha}\,dx$. Multiplying both ends by $\varphi$ multiplies the integral by $\varphi^{1-\alpha}$. That is above 1 when $\alpha < 1$: so many claims go right through the layer that the wider limit outweighs the higher attachment.

# %%
for alpha in (0.8, 1.0, 2.0):
    pareto, before = act.Compound(act.Poisson(3), act.Pareto(alpha, 100)), act.Layer(400, 200)
    ratio = pareto.ceded(act.indexed_layer(before, 1.2)).mean() / pareto.ceded(before).mean()
    print(f"alpha {alpha}: {ratio:.4f}, and by the formula {1.2 ** (1 - alpha):.4f}")

# %% [markdown]
# ```{solution-end}
# ```
