# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Exposure curves
#
# A factory is insured for 10 million, and its insurer keeps the first 2 million of any loss. The factory has never had a fire. **What share of its premium should go to the reinsurer?**
#
# Not four fifths: most losses are small, and never reach the reinsurer. An *exposure curve* gives the fair share, from the way that losses on similar buildings compare with their size.
#
# ```{admonition} Before you start
# **What you need:** the limited expected value, and fitting by likelihood ({doc}`04_frequency_and_severity`).
#
# **What you will learn:** to read an exposure curve; the MBBEFD and Swiss Re families; and how to estimate a curve from losses.
# ```

# %% tags=["parameters"]
study = None  # the path of your own treaty study; None is the bundled, simulated cedant

# %% tags=["hide-input"]
from functools import partial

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
        "a risk profile whose curve has partial losses": lambda opened: (
            isinstance(opened.rating, act.ExposureRating) and opened.rating.curve.mean() < 0.9
        )
    },
)
curve = treaty_study.rating.curve

# %% [markdown]
# ## By hand
#
# The *sum insured* $M$ is the most that a policy pays. A loss's *destruction rate* is $x = \text{loss}/M$, between 0 and 1. Suppose that of every ten losses, eight destroy 5% of the building, one destroys 60% and one destroys it all.
#
# | Destruction rate | Losses | Total | Of which below 20% |
# |---|---|---|---|
# | 5% | 8 | 0.40 | 0.40 |
# | 60% | 1 | 0.60 | 0.20 |
# | 100% | 1 | 1.00 | 0.20 |
# | | 10 | 2.00 | 0.80 |
#
# An insurer that keeps the first 20% of the sum insured pays $0.8/2.0 = 40\%$ of the losses. The reinsurer pays 60%, and is owed 60% of the premium that is meant for losses. We did not need to know how often losses happen: the original premium already allows for that.

# %%
rates = [0.05] * 8 + [0.6, 1.0]
print(f"{act.empirical_exposure(rates, 0.2):.0%}")

# %% [markdown]
# ## The curve
#
# Do this for every deductible $d$, as a share of the sum insured, and you have the exposure curve:
#
# $$
# G(d) = \frac{E[\min(x, d)]}{E[x]} = \frac{1}{E[x]}\int_0^d \bar F(y)\,dy .
# $$
#
# It rises from $G(0) = 0$ to $G(1) = 1$. Its slope is $G'(d) = \bar F(d)/E[x]$, which falls as $d$ grows, so the curve is concave. The slope also gives back the whole law of the destruction rate:
#
# $$
# E[x] = \frac{1}{G'(0)}, \qquad F(d) = 1 - \frac{G'(d)}{G'(0)}, \qquad P(x = 1) = \frac{G'(1)}{G'(0)} .
# $$
#
# If every loss is total, $G$ is the diagonal. The more the small losses weigh, the more it bows towards the top left corner.
#
# ## The MBBEFD family
#
# {cite:t}`bernegger` found a two-parameter family that matches the curves that underwriters had built from experience. Its name comes from the Maxwell–Boltzmann, Bose–Einstein and Fermi–Dirac laws of physics, which have the same form.
#
# $$
# G(d) = \frac{\ln\dfrac{(g-1)b + (1-gb)\,b^{d}}{1-b}}{\ln(gb)}, \qquad \bar F(x) = \frac{1-b}{(g-1)\,b^{1-x} + 1 - gb} \quad (x < 1).
# $$
#
# A loss is total with the chance $1/g$, and $b$ shapes the partial losses. One path through the family is used so widely that a single number $c$ names a curve:
#
# $$
# b = e^{3.1 - 0.15\,c\,(1+c)}, \qquad g = e^{c\,(0.78 + 0.12\,c)} .
# $$
#
# Swiss Re's four curves are $c$ = 1.5, 2, 3 and 4, and $c = 5$ is a Lloyd's curve for industrial risks. Larger risks get a larger $c$, since a fire seldom destroys the whole of a large site.

# %%
family = {f"c = {c}": act.MBBEFD.swiss_re(c) for c in (0, 1.5, 3, 5)}
plots.exposure_curves({name: one.exposure for name, one in family.items()}, "The Swiss Re family")
plt.show()

# %%
family["The study's"] = curve
display.table(
    pd.DataFrame(
        {
            "curve": name,
            "mean_rate": one.mean(),
            "total_loss_share": 1 / one.g,
            "above_share": 1 - one.exposure(0.2),
        }
        for name, one in family.items()
    ),
    headings={
        "mean_rate": "Mean destruction",
        "total_loss_share": "Total losses",
        "above_share": "Ceded above 20%",
    },
)

# %% [markdown]
# The last column answers the opening question. It depends heavily on the curve, so the curve deserves evidence.
#
# ## Estimating a curve
#
# Given losses with their sums insured, there are three ways.
#
# - The **empirical** curve is the calculation by hand, at every $d$.
# - By **moments**: $g$ is one over the share of total losses, and $b$ is then set to match the mean. With no total loss, the variance is matched instead.
# - By **likelihood**: a partial loss counts by its density and a total loss by its chance, so with $m$ total losses $\ell = \sum_{x_k < 1} \ln f(x_k) - m \ln g$. If losses are seen only above a rate $t$, subtract $\ln \bar F(t)$ for each.
#
# To see how well they work we need to know the truth, so we simulate 1,000 losses from the study's curve.

# %%
rates = curve.rvs(1000, seed=3)
with act.collect_warnings():
    estimates = {"Likelihood": act.fit_mbbefd(rates).distribution}
    estimates["Moments"] = act.fit_mbbefd(rates, "moments").distribution

drawn = {"True": curve.exposure, "Empirical": partial(act.empirical_exposure, rates)}
plots.exposure_curves(
    drawn | {name: one.exposure for name, one in estimates.items()}, "From 1,000 simulated losses"
)
plt.show()
display.table(
    pd.DataFrame(
        {
            "curve": name,
            "b": float(f"{one.b:.3g}"),
            "g": float(f"{one.g:.3g}"),
            "above_share": 1 - one.exposure(0.2),
        }
        for name, one in ({"True": curve} | estimates).items()
    ),
    headings={"above_share": "Ceded above 20%"},
)

# %% [markdown]
# Judge a fit by its curve rather than by its parameters: quite different pairs $(b, g)$ can draw nearly the same curve.
#
# Reinsurers seldom have such data, because a list of large claims rarely shows the sums insured. {doc}`08_market_curves` finds a curve without them.
#
# ## How it misleads
#
# ### G is not a distribution function
#
# Both rise from 0 to 1, and they are easily confused. $F(d)$ is the share of the *number* of losses below $d$. $G(d)$ is the share of the *money*.

# %%
d = np.linspace(0, 0.999, 500)
ax = style.axes(height=3.4)
ax.plot(d, curve.cdf(d), label="F: share of the losses")
ax.plot(d, curve.exposure(d), ls="--", label="G: share of the money")
ax.set(
    title="The study's curve, both ways", xlabel="Share of the sum insured", ylabel="Share below it"
)
style.percent(ax.xaxis)
style.percent(ax.yaxis)
ax.legend(loc="lower right")
plt.show()

# %% [markdown]
# ### The likelihood listens to small losses
#
# Every loss has one vote, and nearly all are small. If the small ones do not follow the family, the fit bends to suit them and misses the large ones, which are all that the reinsurer pays. Below, 3,000 losses from the curve $c = 3$ are joined by 3,000 trivial ones, such as broken windows, which barely change the true curve.

# %%
generator = np.random.default_rng(1)
mixed = np.append(act.MBBEFD.swiss_re(3).rvs(3000, generator), generator.uniform(0, 0.002, 3000))
with act.collect_warnings() as doubts:
    everything = act.fit_mbbefd(mixed, family="swiss_re").distribution
above = act.fit_mbbefd(mixed, family="swiss_re", truncation=0.01).distribution
display.facts(
    {
        "Ceded above 20%: observed": f"{1 - act.empirical_exposure(mixed, 0.2):.0%}",
        "Fitted to all losses": f"{1 - everything.exposure(0.2):.0%}",
        "Fitted above 1%": f"{1 - above.exposure(0.2):.0%}",
    }
)
display.warnings(doubts)

# %% [markdown]
# Always lay the fitted curve over the empirical one.
#
# ### One curve for all sizes
#
# The method assumes that the destruction rate does not depend on the size of the risk. That is fair for fire within one kind of building. It fails between cottages and refineries, and it means nothing for liability, where the sum insured is a limit chosen by the buyer and not the value of anything.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: curves-layer
#
# A building is insured for 10 million, at a premium of 20,000, of which 65% is expected to go on losses. With $c = 3$, what is the expected loss to the layer 3 million xs 2 million?
# ```
#
# ```{solution-start} curves-layer
# :class: dropdown
# ```
#
# The layer runs from 20% to 50% of the sum insured, so it takes $G(0.5) - G(0.2)$ of the expected loss of 13,000.

# %%
share = np.diff(act.MBBEFD.swiss_re(3).exposure([0.2, 0.5])).item()
print(f"{share:.1%} of 13,000 is {13_000 * share:,.0f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: curves-uniform
#
# Find the exposure curve when all destruction rates between 0 and 1 are equally likely. Is it the diagonal?
# ```
#
# ```{solution-start} curves-uniform
# :class: dropdown
# ```
#
# No. Here $\bar F(y) = 1 - y$ and $E[x] = \tfrac12$, so $G(d) = 2d - d^2$, and $G(0.5) = 0.75$. The diagonal, $c = 0$, is the case in which every loss is total.

# %%
evenly = (np.arange(1000) + 0.5) / 1000
print(
    f"{act.empirical_exposure(evenly, 0.5):.2f}, against {act.MBBEFD.swiss_re(0).exposure(0.5):.2f}"
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: curves-sample-size
#
# How well is $c$ known from 50 losses, and from 500? Simulate from $c = 3$, 200 times each.
# ```
#
# ```{solution-start} curves-sample-size
# :class: dropdown
# ```

# %%
truth, generator = act.MBBEFD.swiss_re(3), np.random.default_rng(0)
with act.collect_warnings():
    for size in (50, 500):
        samples = truth.rvs((200, size), generator)
        found = [act.fit_mbbefd(rates, family="swiss_re").params["c"] for rates in samples]
        print(f"{size} losses: mean {np.mean(found):.2f}, standard deviation {np.std(found):.2f}")

# %% [markdown]
# Ten times the losses cuts the error by about three. These figures are the best case, in which the family is right and the small losses are all recorded.
#
# ```{solution-end}
# ```
