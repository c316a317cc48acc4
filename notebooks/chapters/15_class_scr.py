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
# This chapter computes it for the attritional claims and the large claims of one class, following {cite:t}`tchakoute`, and then adds what a fitted law leaves out: the fit may be wrong. The next chapter joins the two parts. The horizon is ultimate, not Solvency II's one year, and there is no discounting, expense, profit or reserve risk in the figure.
#
# ```{admonition} Before you start
# **What you need:** fitting counts and sizes ({doc}`04_frequency_and_severity`), the annual loss and its VaR ({doc}`05_annual_loss`), ultimates ({doc}`13_claims_to_ultimates`) and the threshold ({doc}`14_where_large_claims_begin`).
#
# **What you will learn:** to model each kind of claim; to allow for parameter error; to back-test an SCR; and to see which choices move it most.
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
# ### Parameter error
#
# The simplest way is to fit a lognormal law, and read off its quantile as if the fitted mean and spread were the true ones. That is the *plug-in* SCR. But a few years can easily look calmer than they are, and then the 99.5% point is too low.
#
# Let $\bar y$ and $s$ be the mean and the standard deviation of $n$ years' $\ln R_i$. Next year's $y$ differs from $\bar y$ by its own luck, with the variance $\sigma^2$, and by the error in $\bar y$, with the variance $\sigma^2/n$. We do not know $\sigma$ either, and dividing by $s$ in its place turns a normal variable into Student's $t$, with $n - 1$ degrees of freedom. So the 99.5% point of $y$ is
#
# $$
# \bar y + t_{n-1}(99.5\%)\; s\,\sqrt{1 + 1/n}.
# $$
#
# This is a *predictive* quantile. Over all the histories that might have been, it is passed exactly once in 200 years. Here it is for six years, beside the plug-in point.

# %%
six = pd.Series([1040, 880, 1100, 1060, 900, 1080], index=range(2013, 2019))
y, n = np.log(six), len(six)
display.facts(
    {
        "Plug-in point": np.exp(y.mean() + stats.norm.ppf(0.995) * y.std(ddof=0)),
        "Student's": np.exp(y.mean() + stats.t.ppf(0.995, n - 1) * y.std() * np.sqrt(1 + 1 / n)),
        "The package's": act.fit_attritional(six, exposure=1).loss.ppf(0.995),
    }
)

# %% [markdown]
# The package's point is higher again, because it does not assume that the years are alike. A smaller book may be more volatile, good years may come in runs, and the index may have left a trend. It makes the calculation above for thirty mixes of those three, and weights each by how well it explains the years. A year under half the median is first raised to that level, since on a log scale one very good year would inflate the bad ones.
#
# A predictive law can have an infinite mean. So its SCR is the 99.5% point $Q$, less $\mathrm{E}[\min(S, Q)]$, which for a well-behaved law is next to the mean.

# %%
left, right = style.panels()
plots.attritional_rates(attritional, currency, left)
plots.attritional_fits(attritional, currency, right)
plt.show()

laws = attritional.table
display.table(
    laws[["family", "aic", "scr"]],
    "Plug-in SCRs; the family used is in bold",
    highlight=laws["chosen"],
)

# %% [markdown]
# On the right, the dots are the years observed, and the grey line is one in two hundred. The laws part company below the last dot, where there are no data to choose between them. So the study never chooses by these scores. A Weibull law often wins by chance, and its short upper tail then gives far too little capital.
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
        "Allowing for a trend too": large.rate.mean,
    }
)

# %% [markdown]
# That is the plug-in count. The predictive one treats $\lambda$ as uncertain, and as perhaps moving with time, which makes it a wider negative binomial.
#
# **The size.** We see only the claims above $u$, so each law is *truncated*: its density is $f(x)/(1 - F(u))$. The plug-in law is the best generalised Pareto fit. The predictive one is the tail model of {doc}`04_frequency_and_severity`, which keeps every plausible shape and scale.

# %%
plots.large_fits(large, currency)
plt.show()

# %% [markdown]
# **The year.** The FFT turns the two laws into the law of $S$. For the plug-in laws, a simulation gives an independent check, with an error of its own.

# %%
year = large.model.gross()  # large.model is an act.Compound of the two laws
simulated, error = large.simulated_scr(runs=10, seed=1)
display.facts(
    {
        "Plug-in SCR by FFT": round(year.value_at_risk(0.995) - year.mean(), -1),
        "By 10 runs of 10,000 years": round(simulated, -1),
        "Their standard error": round(error, -1),
    }
)

# %% [markdown]
# For the predictive law, one unknown shape holds for *all* of next year's claims. So we run the FFT once for each plausible curve, and average the results. Averaging the curves first would let each claim draw its own shape, and the error would diversify away.

# %%
losses = {"Attritional": attritional.loss, "Large": large.loss, "Large, plug-in": large.plug_in}
plots.annual_tail(losses, currency)
plt.show()

# %% [markdown]
# The *return period* is one over the chance of a worse year. With a heavy tail, the large claims' curve steepens as the period grows, because a very bad year is mostly one very large claim.
#
# ## How sure are we?
#
# We are reading a one-in-200 year from a few years of data. The gap between each SCR and its plug-in figure is the capital held for parameter error. The 90% interval answers another question: what might the SCR be, if we knew the parameters?

# %%
parts = class_study.scr_table.head(2)
plots.parameter_error(parts.set_index("part"), currency)
plt.show()
display.table(parts, headings={"low": "90% interval: from", "high": "to"})

# %% [markdown]
# The interval shows what more data could change. It is not a margin to add, since the SCR already allows for it.
#
# ### The back-test
#
# A method earns trust by predicting years that it has not seen. Each year with five before it is predicted from those alone.

# %%
if len(tested := class_study.backtest.query("part == 'attritional'")):
    plots.backtest(tested, currency=currency)
    plt.show()

# %% [markdown]
# About nine dots in ten should fall in the bars, and almost none above the red marks. The early ranges are wide, because they rest on few years. A dozen years can show that a model is bad, but not that it is good: that takes hundreds of predictions, such as those on real insurers in {doc}`../../book/measurements`.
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
    {"Plug-in SCR, generalised Pareto": fit.large_laws.set_index("family").at["gpd", "scr"]}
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
        ["threshold", "large_claims", "scr_large", "scr_large_plug_in"]
    ]
)

# %% [markdown]
# A higher threshold hands claims to the attritional model, whose SCR tends to rise. It also leaves fewer claims to fix the tail's shape, so the large SCR can move either way. A steep fall along this table suggests that the lower thresholds mix ordinary claims into the tail.
#
# ### A trend passes for volatility
#
# A fitted law takes every difference between years for chance. If the index is wrong, the years drift: the law is then too wide, and centred too low. Add 3% a year of unnoticed inflation to 19 simulated years whose true mean is 100 and whose true spread is 5%, so that the true 99.5% point is 113.

# %%
origins = np.arange(2000, 2019)
steady = pd.Series(np.random.default_rng(2).normal(100, 5, origins.size), index=origins)
drifting = steady * 1.03 ** (origins - 2019)
with act.collect_warnings() as doubts:
    right, wrong = act.fit_attritional(steady, 1), act.fit_attritional(drifting, 1)
cases = {
    "Right index, predictive": right.loss,
    "Wrong index, plug-in": wrong.plug_in,
    "Wrong index, predictive": wrong.loss,
}
rows = [(case, loss.mean(), loss.ppf(0.995)) for case, loss in cases.items()]
display.table(pd.DataFrame(rows, columns=["case", "mean", "value_at_risk"]))
display.warnings(doubts)

# %% [markdown]
# The predictive law sees the trend, and carries it on to next year. The best cure is still a better index or a better measure of exposure.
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
# Buy an unlimited per-risk layer for the class, attaching at 2, 5 and 10 times the threshold. Compare the capital that each saves with the claims that it takes on average, up to the year's 99.5% point.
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
# Draw 19 normal years and estimate the 99.5% quantile from their mean and standard deviation. Averaged over many such histories, how often does the next year exceed that estimate? And how often does it exceed Student's point?
# ```
#
# ```{solution-start} scr-nineteen-years
# :class: dropdown
# ```

# %%
histories = np.random.default_rng(1).standard_normal((100_000, 19))
mean, spread = histories.mean(axis=1), histories.std(axis=1, ddof=1)
points = {
    "Plug-in": mean + stats.norm.ppf(0.995) * histories.std(axis=1),
    "Student": mean + stats.t.ppf(0.995, 18) * spread * np.sqrt(1 + 1 / 19),
}
for method, point in points.items():
    print(f"{method}: one year in {1 / stats.norm.sf(point).mean():.0f}")

# %% [markdown]
# The plug-in point is passed more than twice as often as intended, even though the law is the right one. An estimate that is too low adds more failures than one that is too high takes away. Student's point keeps its promise.
#
# ```{solution-end}
# ```
