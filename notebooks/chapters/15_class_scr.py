# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The SCR of one class
#
# Premiums pay for an average year. Capital pays for a bad one. Under Solvency II, the European rules for insurers, "bad" means a year that comes once in two hundred. **By how much would such a year's claims exceed the average?**
#
# That amount is the *solvency capital requirement* (SCR) for future claims. With $S$ the ultimate cost of next year's claims,
#
# $$
# s = \mathrm{VaR}_{99.5\%}(S) - \mathrm{E}[S].
# $$
#
# This chapter computes it for the attritional claims and the large claims of one class, following {cite:t}`tchakoute`. The next chapter joins the two.
#
# ```{admonition} Before you start
# **What you need:** fitting counts and sizes ({doc}`04_frequency_and_severity`), the annual loss and its VaR ({doc}`05_annual_loss`), ultimates ({doc}`13_claims_to_ultimates`) and the threshold ({doc}`14_where_large_claims_begin`).
#
# **What you will learn:** to model each kind of claim; to put an interval on an SCR; and to see which choices move it most.
# ```

# %% tags=["parameters"]
study = None  # the path of your own capital study; None is the bundled, simulated insurer
mcc = None  # the class to study; None takes the one with the most at stake in large claims

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

class_study = display.open_class(study, mcc, large=True)
fit, currency = class_study.fit, class_study.study.currency
attritional, large, threshold = fit.parts.attritional, fit.parts.large, fit.parts.threshold

# %% [markdown]
# ## By hand
#
# **Attritional claims.** Over four years, a class's small claims cost 90, 110, 90 and 110 per policy. The mean is 100, and the standard deviation is 10. Next year there will be 1,000 policies. If the cost is normal, its 99.5% quantile lies 2.576 standard deviations above its mean, so the SCR is $1{,}000 \times 2.576 \times 10$, or about 25,760.
#
# **Large claims.** The class also has one large claim a year on average, with a Poisson count, and each costs 10,000.
#
# | Claims $n$ | 0 | 1 | 2 | 3 | 4 |
# |---|---|---|---|---|---|
# | $\Pr(N \le n)$ | 36.8% | 73.6% | 92.0% | 98.1% | 99.6% |
#
# The first count to reach 99.5% is 4, so the SCR is $40{,}000 - 10{,}000 = 30{,}000$. Large claims are a tenth of the attritional ones on average, and yet they need more capital.

# %%
year = act.Compound(act.Poisson(1), act.Discrete([10_000])).gross()
print(f"Attritional {1000 * 10 * stats.norm.ppf(0.995):,.0f}")
print(f"Large       {year.value_at_risk(0.995) - year.mean():,.0f}")

# %% [markdown]
# ## Attritional claims
#
# Why not model small claims one by one? Because luck in single claims averages out. If $n$ claims were independent, the standard deviation of their total, relative to its mean, would fall as $1/\sqrt n$, and a large book would need almost no capital. But a hard winter or a change in the law moves all claims at once, and that does not average out. It shows only in the yearly totals, so those are what we model.
#
# The *exposure* $e_i$ measures the size of the book in year $i$, in policies, say. Divide each year's attritional ultimate by it, to get a cost per unit $R_i$. Fit a law to these, and scale it to next year:
#
# $$
# s_{\text{attritional}} = e_T\,\big(\mathrm{VaR}_{99.5\%}(R) - \mathrm{E}[R]\big).
# $$
#
# The study fits four laws by maximum likelihood. Among those within 2 of the best AIC, it takes the one with the lowest *rank score*, which combines their ranks on the likelihood and on three measures of misfit.

# %%
left, right = style.panels()
plots.attritional_rates(attritional, currency, left)
plots.attritional_fits(attritional, currency, right)
plt.show()

laws = attritional.table
display.table(
    laws[["family", "aic", "rank_score", "scr"]],
    "The law used is in bold",
    highlight=laws["chosen"],
)

# %% [markdown]
# On the right, the dots are the years observed, and the grey line is one in two hundred. The laws part company below the last dot, where there are no data to choose between them. An AIC gap of less than 2 is weak evidence, so look at how far apart the SCRs are.
#
# ## Large claims
#
# Large claims are few, and each one tells us about the tail. So here we do model them one by one: $S = X_1 + \dots + X_N$.
#
# **The count.** Year $i$ has had $n_i$ claims above the threshold so far. A chain ladder on the triangle of those counts gives the share $p_i$ that has emerged. We fit a Poisson or a negative binomial law to the raw $n_i$, with the means $\lambda v_i$, where
#
# $$
# v_i = \frac{e_i}{e_T}\,p_i, \qquad \text{so that for Poisson} \quad \hat\lambda = \frac{\sum_i n_i}{\sum_i v_i}.
# $$

# %%
plots.large_counts(large, fit.case.past.index, style.axes(height=3))
plt.show()

counts = large.frequency
display.facts(
    {
        "Mean of the raw counts": counts.counts.mean(),
        "Allowing for exposure and delay": counts.counts.sum() / counts.volumes.sum(),
    }
)

# %% [markdown]
# **The size.** We see only the claims above $u$, so each law is *truncated*: its density is $f(x)/(1 - F(u))$. The study takes the law with the fewest parameters within 2 of the best AIC.

# %%
plots.large_fits(large, currency)
plt.show()

# %% [markdown]
# **The year.** The FFT turns the two laws into the law of $S$. A simulation gives an independent check, with an error of its own.

# %%
year = large.model.gross()  # large.model is an act.Compound of the two laws
simulated, error = large.simulated_scr(runs=10, seed=1)
display.facts(
    {
        "SCR by FFT": round(year.value_at_risk(0.995) - year.mean(), -1),
        "By 10 runs of 10,000 years": round(simulated, -1),
        "Their standard error": round(error, -1),
    }
)

# %%
plots.annual_tail({"Attritional": attritional.loss, "Large": large.loss}, currency)
plt.show()

# %% [markdown]
# The *return period* is one over the chance of a worse year. With a heavy tail, the large claims' curve steepens as the period grows, because a very bad year is mostly one very large claim.
#
# ## How sure are we?
#
# We are reading a one-in-200 year from a few years of data. So each SCR comes with a 90% interval.
#
# For $n$ normal years, the sum of squared deviations is $\sigma^2$ times a $\chi^2$ variable with $n - 1$ degrees of freedom. Turning this round gives a range for the true $\sigma$, and so for the attritional SCR; the study does this for all four laws, weighted by how well they fit. For large claims it redraws the counts and the sizes, refits a generalised Pareto tail, and recomputes the SCR, 200 times.

# %%
display.table(class_study.scr_table.head(2), headings={"low": "90% interval: from", "high": "to"})

# %% [markdown]
# Quote the interval with the figure. It is far wider than any error of computation, and more simulated years would not narrow it.
#
# ## How it misleads
#
# ### Forgetting the threshold thins the tail
#
# It is tempting to hand the large claims to a standard routine that fits a gamma or a lognormal law from zero. The routine sees no claim below $u$, concludes that claims are tightly bunched, and so makes *both* tails thin. {cite:t}`tchakoute` fits in this way. Here is what it does to the same claims.

# %%
with act.collect_warnings():
    from_zero = large.untruncated().set_index("family")
compared = from_zero.join(fit.large_laws.set_index("family")["scr"].rename("truncated"))
display.table(
    compared,
    headings={
        "below_threshold_share": "Share put below the threshold",
        "scr": "SCR, fitted from zero",
        "truncated": "SCR, truncated",
    },
)
display.facts(
    {"SCR under the generalised Pareto law": fit.large_laws.set_index("family").at["gpd", "scr"]}
)

# %% [markdown]
# The mistake gives itself away: each law fitted from zero expects "large" claims below the threshold, where there can be none.
#
# ### The threshold moves the answer

# %%
plots.scr_by_threshold(class_study.sensitivity, currency)
plt.show()
display.table(
    class_study.sensitivity.dropna(subset="threshold")[
        ["threshold", "large_claims", "severity", "scr_large"]
    ]
)

# %% [markdown]
# A higher threshold hands claims to the attritional model, whose SCR tends to rise. The large SCR can jump either way, because with fewer claims the rule may pick another law. In particular it favours the one-parameter laws: Pareto, which is often the heaviest, and exponential, which is often the lightest. If the law changes along this table, the choice needs your judgement, and the key `severity` records it.
#
# ### A trend passes for volatility
#
# The attritional model takes every difference between years for chance. If the index is wrong, the years drift, and the drift is counted as risk. Add 3% a year of unnoticed inflation to 19 simulated years whose true spread is 5%.

# %%
origins = np.arange(2000, 2019)
steady = pd.Series(np.random.default_rng(2).normal(100, 5, origins.size), index=origins)
drifting = steady * 1.03 ** (origins - 2019)
with act.collect_warnings() as doubts:
    scrs = {
        "Right index": act.fit_attritional(steady, 1, "normal").scr,
        "Wrong index": act.fit_attritional(drifting, 1, "normal").scr,
        "Wrong index, trend removed": act.fit_attritional(
            drifting, 1, "normal", detrend_to=2019
        ).scr,
    }
display.facts(scrs)
display.warnings(doubts)

# %% [markdown]
# The study tests for this. The best cure is a better index or a better measure of exposure; removing the trend only treats the symptom.
#
# ## Exercises
#
# ```{exercise}
# :label: scr-doubling
#
# In the case worked by hand, the book doubles. Find both SCRs. Why does only one of them double?
# ```
#
# ```{solution-start} scr-doubling
# :class: dropdown
# ```
#
# The attritional SCR doubles, to about 51,500, because the model takes a bad year to hit every policy alike. Large claims are independent of each other, so they partly average out. With a mean of 2, the first count to reach 99.5% is 6, and the SCR rises only from 30,000 to 40,000.

# %%
doubled = act.Compound(act.Poisson(2), act.Discrete([10_000])).gross()
print(f"{doubled.value_at_risk(0.995) - doubled.mean():,.0f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: scr-reinsurance
#
# Buy an unlimited per-risk layer for the class, attaching at 2, 5 and 10 times the threshold. Compare the capital that each saves with the claims that it takes on average.
# ```
#
# ```{solution-start} scr-reinsurance
# :class: dropdown
# ```


# %%
def under(layer: act.Layer | None) -> act.LargeFit:
    return replace(large, choices=replace(large.choices, layer=layer))


gross, options = under(None), []
for multiple in (2, 5, 10):
    net = under(act.Layer(np.inf, multiple * threshold))
    ceded = gross.loss.mean() - net.loss.mean()
    options.append((multiple * threshold, ceded, net.scr, gross.scr - net.scr))
display.table(pd.DataFrame(options, columns=["attachment", "mean_ceded", "net_scr", "scr_saved"]))

# %% [markdown]
# The higher the layer, the more capital it saves for each unit of expected claims, since it removes only the rare claims that drive the quantile. Its price per unit is higher too: {doc}`11_choosing_a_retention` weighs the two. The key `layer` makes the study's SCR net.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: scr-nineteen-years
#
# Draw 19 normal years and estimate the 99.5% quantile from their mean and standard deviation. Averaged over many such histories, how often does the next year exceed that estimate?
# ```
#
# ```{solution-start} scr-nineteen-years
# :class: dropdown
# ```

# %%
histories = np.random.default_rng(1).standard_normal((100_000, 19))
estimates = histories.mean(axis=1) + stats.norm.ppf(0.995) * histories.std(axis=1)
print(f"One year in {1 / stats.norm.sf(estimates).mean():.0f}")

# %% [markdown]
# More than twice as often as intended, even though the law is the right one. An estimate that is too low adds more failures than one that is too high takes away. A fitted quantile leaves out the risk of having fitted wrongly, which is one more reason to look at the top of the interval.
#
# ```{solution-end}
# ```
