# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Exposure rating and the final price
#
# The top layer of a treaty may never have been hit. But the cedant can say what it insures today. **What does a layer cost, judged by the risks exposed to it, and how do three different answers become one quote?**
#
# ```{admonition} Before you start
# **What you need:** the burning cost ({doc}`03_burning_cost`), the model loss ({doc}`04_frequency_and_severity`, {doc}`05_annual_loss`) and exposure curves ({doc}`06_exposure_curves`).
#
# **What you will learn:** to price a layer from a risk profile; to blend the three views; to load the result into a premium and judge a quote; and to say how uncertain it is.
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
        "a risk profile that reaches every layer": lambda opened: (
            isinstance(opened.rating, act.ExposureRating)
            and opened.tables["layers"]["exposure_loss"].gt(0).all()
        )
    },
)
rating, layers, currency = treaty_study.rating, treaty_study.tables["layers"], treaty_study.currency

# %% [markdown]
# ## By hand
#
# A *risk profile* sorts the cedant's risks into bands by sum insured. We treat every risk in a band as being of the band's average size $M$. Take the layer 4 xs 2, and the simple curve $G(d) = \sqrt d$.
#
# | $M$ | Premium | Layer, as a share of $M$ | Share ceded | Premium ceded |
# |---|---|---|---|---|
# | 1 | 500 | Out of reach | 0 | 0 |
# | 4 | 300 | 50% to 100% | $1 - 0.707 = 0.293$ | 87.9 |
# | 8 | 200 | 25% to 75% | $0.866 - 0.5 = 0.366$ | 73.2 |
#
# The layer's part of the premium is 161.1. Premiums also pay for the cedant's costs and profit. If its *loss ratio*, losses over premium, is expected to be 70%, the layer's expected loss is $0.7 \times 161.1 = 112.8$.

# %%
sums, premiums = np.array([1, 4, 8]), np.array([500, 300, 200])
shares = np.sqrt(np.minimum(6 / sums, 1)) - np.sqrt(np.minimum(2 / sums, 1))
print(f"{0.7 * premiums @ shares:.1f}")

# %% [markdown]
# ## Exposure rating
#
# For bands $k$ with premiums $P_k$, the layer $L$ xs $A$ has the expected loss
#
# $$
# \text{loss ratio} \times \sum_k P_k \left[ G\Big(\min\big(\tfrac{A+L}{M_k}, 1\big)\Big) - G\Big(\min\big(\tfrac{A}{M_k}, 1\big)\Big) \right].
# $$
#
# The profile describes the book on one past day, so its premiums are first scaled to add up to the estimate for the priced year. Here is the study's first layer.

# %%
first = treaty_study.prices[0]
bottom, top = first.layer.attachment, first.layer.attachment + first.layer.limit
G, sums = rating.curve.exposure, rating.sums_insured
shares = G(np.minimum(top / sums, 1)) - G(np.minimum(bottom / sums, 1))
losses = rating.loss_ratio * rating.premiums * shares

display.table(
    pd.DataFrame(
        {
            "average_sum_insured": sums,
            "premium": rating.premiums,
            "ceded_share": shares,
            "loss": losses,
        }
    ),
    f"{first.name}: {first.layer}",
)
display.facts({"Before annual terms": losses.sum(), "After them": first.views["exposure"]})

# %% [markdown]
# Annual terms need the law of the year's loss, not just its mean. The curve supplies it. A claim in band $k$ is $M_k$ times a destruction rate, so its mean is $M_k E[x]$, and the band's expected loss divided by that mean is its number of claims a year. With a frequency and a severity, the FFT does the rest.

# %%
plots.loss_by_band(treaty_study.tables["exposure"], currency)
plt.show()

# %% [markdown]
# Each layer draws only on the bands above its attachment. A high layer rests on a few large risks, so ask about those by name.
#
# ## Three views, one loss
#
# | View | Trust it when | Its weakness |
# |---|---|---|
# | Burning cost | The layer is hit often | Luck |
# | Model | The layer is near the claims | The choice of the tail |
# | Exposure | The book has changed, or the layer is remote | The curve and the loss ratio are assumed |
#
# The model's 90% interval comes from its posterior ({doc}`04_frequency_and_severity`). That of the selected loss mixes it with an error of about 45% in the exposure view.

# %%
plots.price_views(layers, currency)
plt.show()

# %% [markdown]
# Two independent, unbiased estimates are best combined with weights in inverse proportion to their variances. A burning cost based on $n$ hits has a variance in proportion to $1/n$, while the error of exposure rating does not depend on $n$. So the weight on the burning cost, its *credibility*, is $n/(n + k)$, where $k$ is the number of hits at which the two are equally good. The package takes $k = 5$, which amounts to saying that exposure rating is out by roughly a half.
#
# The model also learns from the claims below the layer, so its variance changes more slowly, roughly as $1/\sqrt n$. Where there is a model, experience gets
#
# $$
# Z = \frac{\sqrt n}{\sqrt n + \sqrt k}.
# $$
#
# Within experience, the burning cost gets $n/(n + 20)$ and the model the rest. For $n$ we use the hits that the model *expects*, or an unlucky cedant would be believed more than a lucky one. For the same reason a burning cost of nil keeps its weight. These constants are judgements, and a study can give its own weights.
#
# Blend first, and apply the annual terms afterwards. An AAD magnifies a small gap between views, and can take one to nil. So the views are blended before those terms, the model's count is scaled to match, and the terms are applied once.

# %%
n = first.expected_hits
display.facts(
    {
        "Hits expected": n,
        "Z, with a model": f"{np.sqrt(n) / (np.sqrt(n) + np.sqrt(5)):.1%}",
        "The package's": f"{1 - first.weights['exposure']:.1%}",
    }
)
weights = ["burning_cost_weight", "model_weight", "exposure_weight"]
display.table(
    layers[["name", *weights, "selected_before_terms", "selected_loss"]],
    headings={"selected_before_terms": "Blend, before annual terms"},
)

# %% [markdown]
# ## From loss to premium
#
# The reinsurer adds a *risk load*, its reward for bearing the risk: a share of the mean, a share of the standard deviation, or the cost of the capital that the layer ties up. Measure that capital by the TVaR for a remote layer, since one that is hit less than once in 200 years has a VaR of nil. Then a share $e$ of all premium goes on brokerage and expenses.
#
# If reinstatements are paid for, part of the premium arrives only after a loss. Let them be expected to bring $r$ times the *deposit premium* $P$, which is paid at the start. Then $P(1 + r)(1 - e)$ must cover the loss and the load:
#
# $$
# P = \frac{\text{selected loss} + \text{risk load}}{(1 - e)(1 + r)} .
# $$
#
# The market quotes $P$ as a rate on the subject premium, and as a *rate on line*, $P/L$. Its inverse is the *payback*: the years of premium that one full loss would take.

# %%
steps = ["selected_loss", "risk_load", "expenses", "reinstatement_premium", "premium"]
display.table(
    layers[["name", *steps, "premium_rate", "rate_on_line", "payback"]].head(5),
    headings={"reinstatement_premium": "Less reinstatement premium", "premium": "Deposit premium"},
    transpose=True,
)

# %% [markdown]
# A rate on line above 100% is no mistake. It marks a *working* layer, which expects to pay its limit more than once a year.
#
# ## From premium to quote
#
# The market offers its own premium $P$. If reinstatements are expected to add the share $r$, the *expected loss ratio* is the selected loss over $P(1 + r)$, and the expected profit is what is left after expenses. A remote layer can have a high loss ratio and still make a profit in most years, so look at the *chance of a loss* too. Here is each layer at 10% below our premium.

# %%
outlooks = {
    one.name: act.assess_quote(one, 0.9 * one.price.premium).summary()["value"]
    for one in treaty_study.prices
    if one.price and one.price.premium
}
display.table(
    pd.DataFrame(outlooks).T.astype(float),
    headings={"loss_probability": "Chance of a loss"},
    percent=["to_technical"],
)

# %% [markdown]
# ## Liability
#
# A liability claim has no sum insured to be a share of, only a policy limit $K$. The curve is then $E(x)$, the mean of a claim limited to $x$. Ratios of $E$ are called *increased limit factors*. Of a policy's expected loss, $L$ xs $A$ takes
#
# $$
# \frac{E\big(\min(K, A + L)\big) - E\big(\min(K, A)\big)}{E(K)}.
# $$
#
# *Riebesell's rule* says that doubling a limit adds a fixed share $z$. At $z = 20\%$, the second million of a 2 million policy takes $0.2/1.2 = 1/6$. The rule implies a very heavy tail, so it overstates layers far above the limits that it was set on.

# %%
policy = act.LiabilityRating(limits=[2e6], premiums=[1], curve=act.Riebesell(0.2), loss_ratio=1)
print(f"{policy.expected_recovery(act.Layer(1e6, 1e6)):.4f}")

# %% [markdown]
# ## How it misleads
#
# **Exposure rating has no sampling error, which is not the same as having no error.** The answer is in proportion to the loss ratio, so a cedant that undercharges gets cheap reinsurance too. And it moves with the curve, most of all for layers that are high relative to the risks.

# %%
ax, grid = style.axes(), np.linspace(2, 5, 25)
for number, one in enumerate(treaty_study.prices[:4]):
    costs = [
        replace(rating, curve=act.MBBEFD.swiss_re(c)).band_losses(one.layer).sum() for c in grid
    ]
    relative = np.array(costs) / rating.band_losses(one.layer).sum()
    ax.plot(grid, relative, ls=style.DASHES[number], label=style.clipped(one.name, 40))
ax.set(
    title="The choice of curve", xlabel="Swiss Re c", ylabel="Loss, relative to the study's curve"
)
style.percent(ax.yaxis)
ax.legend()
plt.show()

# %% [markdown]
# **A blend hides a disagreement.** When the views are far apart, one of them is wrong for a reason that can often be found: a change in the book, a profile in the wrong unit, one freak claim. Find it before averaging.
#
# **The interval is narrower than the truth.** It covers the luck of the claims and the shape of the tail. It knows nothing of a wrong index, or of next year being different.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: rating-wide-band
#
# A band holds risks of 1 million and of 3 million, with half of the premium on each. With $c = 3$, find the share ceded to 2 million xs 2 million, first from an average sum insured of 2 million or less, then risk by risk.
# ```
#
# ```{solution-start} rating-wide-band
# :class: dropdown
# ```

# %%
G = act.MBBEFD.swiss_re(3).exposure
print(f"From the average: {1 - G(1.0):.1%}. Risk by risk: {0.5 * (1 - G(2 / 3)):.1%}.")

# %% [markdown]
# The average risk does not reach the layer, so the band seems to cede nothing. Averages are safe only in narrow bands. Ask for finer ones around the attachment, or set `profile.bands = "spread"`.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: rating-reinstatement
#
# A layer of 10 is hit by 0.2 claims a year, always for its whole limit. It has one reinstatement at 100%. With no load and no expenses, find the deposit premium by hand.
# ```
#
# ```{solution-start} rating-reinstatement
# :class: dropdown
# ```
#
# The chance of at least one claim is $1 - e^{-0.2} = 0.1813$, and of at least two, 0.0175. The layer pays for two at most, so the expected recovery is $10 \times (0.1813 + 0.0175) = 1.988$. The first claim triggers a second premium, so $r = 0.1813$ and $P = 1.988/1.1813 = 1.683$.

# %%
total_losses = act.Compound(act.Poisson(0.2), act.Discrete([10]))
print(f"{total_losses.deposit_premium(act.Layer(10, reinstatements=[1.0])):.3f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: rating-load
#
# For each of the study's layers, express a load of 10% of the standard deviation as a share of the selected loss. Why do reinsurers not simply add the same percentage to every layer?
# ```
#
# ```{solution-start} rating-load
# :class: dropdown
# ```

# %%
loads = layers.assign(load_share=0.1 * layers["std_loss"] / layers["selected_loss"])
display.table(
    loads[["name", "attach_probability", "load_share"]],
    headings={"attach_probability": "Chance of a recovery"},
)

# %% [markdown]
# The rarer the loss, the larger its standard deviation relative to its mean. A remote layer ties up much capital for a small expected loss, so a flat percentage would undercharge it and overcharge the working layer.
#
# ```{solution-end}
# ```
