# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Choosing a retention
#
# So far we have sat on the reinsurer's side of the table. Now we are the cedant. Every treaty costs more than it is expected to pay, so the most profitable programme is none at all, until the year that ends the company. **How much should we keep?**
#
# There is no answer until someone says how much risk is acceptable. Given that, there is a method, which {cite:t}`benseyed` apply to a life insurer.
#
# ```{admonition} Before you start
# **What you need:** quota shares and layers ({doc}`01_sharing_a_loss`), fitted claim sizes ({doc}`04_frequency_and_severity`), and the annual loss with its VaR ({doc}`05_annual_loss`).
#
# **What you will learn:** to set a cover's cost against the risk that it removes; to draw the efficient frontier; to choose under a constraint; and to see how far the choice can be trusted.
# ```

# %% tags=["parameters"]
study = None  # the path of your own retention study; None is the bundled, simulated cedant

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots

retention_study = display.open_chapter(
    act.RetentionStudy,
    study,
    needs={
        "claims, a capital and a layer among its candidates": lambda opened: (
            "history" in opened.tables
            and opened.keys.cedant.capital is not None
            and len(opened.tables["same_premium"]) > 0
        ),
        "a candidate that meets its constraint": lambda opened: opened.tables["options"][
            "recommended"
        ].any(),
    },
)
account, options, currency = (
    retention_study.account,
    retention_study.tables["options"],
    retention_study.currency,
)
names = {"std_gain": "SD of gain", "cover_ratio": "Solvency cover", "meets_constraint": "Allowed"}

# %% [markdown]
# ## By hand
#
# A cedant has 150 of premium after its expenses. It expects two claims a year, Poisson, each of 10 or 90 with even chances. Its *gain* is what is left of the premium after claims and reinsurance.
#
# For a Poisson count, the year's claims have mean $\lambda E[X]$ and variance $\lambda E[X^2]$. With no cover these are 100 and $10^2 + 90^2 = 8{,}200$.
#
# A layer above 30 recovers 60 a year on average. The reinsurer adds a *loading* of 20%, so the layer costs 72, which is 12 more than it pays. The cedant's claims are now 10 or 30, with a variance of $10^2 + 30^2 = 1{,}000$.
#
# A 24% quota share hands over 24% of the expected gain of 50, which is also 12. It leaves 76% of every claim.
#
# | Cover | Expected gain | Standard deviation |
# |---|---|---|
# | None | 50 | 90.6 |
# | Layer above 30 | 38 | 31.6 |
# | 24% quota share | 38 | 68.8 |
#
# For the same cost the layer removes far more risk, so nobody should buy this quota share. But the table cannot say whether the layer is better than nothing. That depends on whether the cedant can live with 90.6.

# %%
toy = act.Account(act.Compound(act.Poisson(2), act.Discrete([10, 90])), premium=150, loading=0.2)
by_hand = act.compare_covers(toy, [act.Cover(), act.Cover(attachment=30), act.Cover(cession=0.24)])
display.table(by_hand[["option", "expected_gain", "std_gain"]], headings=names)

# %% [markdown]
# ## The method
#
# With a premium $P$, of which a share $e$ goes in expenses, the year's gain is
#
# $$
# \text{gain} = (1 - e)P - \text{reinsurance premium} + \text{commission} - S_{\text{net}}.
# $$
#
# Only the net claims $S_{\text{net}}$ are random. Under an unlimited layer above $A$ they are a sum of claims $\min(X, A)$, so that
#
# $$
# \operatorname{Var}(S_{\text{net}}) = \lambda\, E[\min(X, A)^2] + \big(\operatorname{Var}(N) - \lambda\big)\operatorname{lev}(A)^2,
# $$
#
# where the second term vanishes for a Poisson count. The layer's loading $\ell$ costs $\ell\,\lambda\,(E[X] - \operatorname{lev}(A))$ of expected gain. A quota share of $q$ multiplies $S_{\text{net}}$, its standard deviation and its quantiles by $1 - q$.
#
# Risk can be measured in several ways, and the study gives them all.
#
# - The standard deviation of the gain, also as a share of its mean (the *coefficient of variation*).
# - The VaR of net claims, which is exceeded in one year out of 200, and the TVaR, the mean of those years.
# - The *ruin probability*: the chance that the year's loss is more than the cedant's capital.
# - The *solvency cover*: the capital plus the expected gain, over the distance from expected net claims to their VaR. It is 100% when the ruin probability is 0.5%.
#
# A cover is *efficient* when no other has a higher expected gain with no more risk. The efficient covers form the *frontier*. Among them we take the highest gain that meets the cedant's constraint.
#
# ## On the cedant's claims
#
# A reinsurer needs only the large claims, but the cedant pays them all. One law seldom fits both a broken window and a burnt factory. There are plenty of small claims, so the study uses them as they are, and uses the tail model of {doc}`04_frequency_and_severity` only for the largest. This is called *splicing*.

# %%
fitted = retention_study.model
plots.spliced_fit(fitted.claims, account.model.severity, fitted.severity.threshold, currency)
plt.show()

# %% [markdown]
# Each candidate cover now becomes one point.

# %%
plots.efficient_frontier(options, retention_study.keys.risk.measure, currency=currency)
plt.show()

# %% [markdown]
# Up and to the left is better. The quota shares lie on a straight line, since they scale everything alike. The layers bend: a high attachment removes the claims that add most to the variance and least to the mean, so the first steps away from no cover are the cheapest.
#
# The constraint picks the point.

# %%
display.callout(retention_study.advice)
columns = [
    "choice",
    "option",
    "expected_gain",
    "std_gain",
    "value_at_risk",
    "ruin_probability",
    "cover_ratio",
]
display.table(
    retention_study.tables["shortlist"][columns], headings=names | {"choice": ""}, transpose=True
)

# %% [markdown]
# What would the programme in force have done in the past? The net loss ratio is net claims over the premium that is left after paying for reinsurance.

# %%
plots.loss_ratios(retention_study.tables["history"])
plt.show()

# %% [markdown]
# ## How it misleads
#
# ### The same premium is not the same cost
#
# Layers and quota shares are often compared at equal ceded premium, as below. But most of a quota share's premium comes back, as commission and as ordinary claims. What a cover *costs* is the expected gain that is given up, and the frontier compares on that.

# %%
same = retention_study.tables["same_premium"]
headings = {
    "cession": "Quota share",
    "layer_expected_gain": "Gain, layer",
    "quota_share_expected_gain": "Gain, share",
    "layer_std_gain": "SD, layer",
    "quota_share_std_gain": "SD, share",
}
display.table(same[["option", *headings]][:: max(len(same) // 4, 1)], headings=headings)

# %% [markdown]
# ### The normal law flatters a high retention
#
# The more of the tail is kept, the more skewed the net claims are, and the further a normal approximation falls short of the true VaR. It understates the risk of just those options that look most profitable.

# %%
plots.value_at_risk_methods(retention_study.tables["methods"], currency)
plt.show()

# %% [markdown]
# ### The best option sits on the edge
#
# We chose the highest gain that just meets the constraint, under a model that is only an estimate. Draw other models from the posterior, any of which could be the truth, and the same cover looks like this.

# %%
doubt = retention_study.tables["uncertainty"]
display.table(
    doubt[["figure", "expected_gain", "std_gain", "ruin_probability"]],
    headings=names | {"figure": ""},
)
display.text(f"It meets the constraint in {doubt['meeting_share'][0]:.0%} of those models.")

# %% [markdown]
# A prudent buyer steps back from the edge. The frontier also assumes one loading for every layer, while real reinsurers load high layers far more, and it knows nothing of storms, which bring many claims at once. Use it to choose which quotes to ask for, and run it again when they come.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: retention-by-hand
#
# In the case worked by hand, the board wants a standard deviation of at most 51. Find the highest attachment that will do, and the smallest quota share. Which leaves more gain?
# ```
#
# ```{solution-start} retention-by-hand
# :class: dropdown
# ```
#
# The layer needs $10^2 + A^2 \le 51^2$, so $A = 50$, at a cost of $20\% \times 40 = 8$. The quota share needs $(1 - q) \times 90.6 \le 51$, so $q = 44\%$, at a cost of 22.

# %%
answer = act.compare_covers(toy, [act.Cover(attachment=50), act.Cover(cession=0.44)])
display.table(answer[["option", "expected_gain", "std_gain"]], headings=names)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: retention-capital
#
# Capital and reinsurance do the same job. Keeping the ruin probability at 0.5%, find the cedant's best cover with half, twice and four times its capital.
# ```
#
# ```{solution-start} retention-capital
# :class: dropdown
# ```

# %%
rows = []
for multiple in (0.5, 1, 2, 4):
    table = act.compare_covers(
        replace(account, capital=multiple * account.capital), retention_study.covers
    )
    best = act.recommend_cover(table, act.Constraint(ruin_probability=0.005))
    found = (
        {"option": "None will do"} if best is None else table.loc[best, ["option", "expected_gain"]]
    )
    rows.append({"capital": multiple * account.capital, **found})
display.table(pd.DataFrame(rows))

# %% [markdown]
# More capital allows more to be kept, and so more gain. Divide the extra gain by the extra capital: if the shareholders want a higher return than that, reinsurance is the cheaper of the two.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: retention-loading
#
# In the case worked by hand, at what loading does the layer above 30 stop being better than the quota share with the same standard deviation?
# ```
#
# ```{solution-start} retention-loading
# :class: dropdown
# ```
#
# That quota share keeps $\sqrt{1000/8200} = 34.9\%$ and gives up 32.5 of gain. The layer gives up 60 times its loading, so they tie at 54%.

# %%
cession = 1 - np.sqrt(1000 / 8200)
tie = act.compare_covers(
    replace(toy, loading=50 * cession / 60), [act.Cover(30), act.Cover(cession=cession)]
)
display.table(tie[["option", "expected_gain", "std_gain"]], headings=names)

# %% [markdown]
# Layers win at equal loadings, but they are not sold at equal loadings.
#
# ```{solution-end}
# ```
