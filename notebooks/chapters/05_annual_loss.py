# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The annual loss
#
# We have a law for the number of claims and a law for their size. An annual deductible, a reinstatement and a capital requirement all depend on something else: the year's total. **What is the law of $S = X_1 + \dots + X_N$?**
#
# There is no formula for it, but there are two ways to compute it as exactly as we like, and two shortcuts that sometimes fail.
#
# ```{admonition} Before you start
# **What you need:** frequency, severity and the limited expected value ({doc}`04_frequency_and_severity`).
#
# **What you will learn:** Panjer's recursion and the fast Fourier transform; value at risk; and when the normal and Normal Power approximations can be trusted.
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
        "a fitted model loss for the first layer": lambda opened: (
            opened.model and opened.tables["layers"]["model_loss"][0] > 0
        ),
        "a first layer with a finite limit": lambda opened: np.isfinite(
            opened.tables["layers"]["limit"][0]
        ),
    },
)
first, currency = treaty_study.prices[0], treaty_study.currency

# %% [markdown]
# ## By hand
#
# Claims are Poisson, one a year on average, and each costs 1 or 2 with equal chances. The chances of 0, 1 and 2 claims are $e^{-1}$, $e^{-1}$ and $e^{-1}/2$.
#
# | Total | Ways to get it | Chance |
# |---|---|---|
# | 0 | No claim | $e^{-1} = 0.368$ |
# | 1 | One claim, of 1 | $e^{-1} \cdot \tfrac12 = 0.184$ |
# | 2 | One claim of 2, or two of 1 | $e^{-1} \cdot \tfrac12 + \tfrac12 e^{-1} \cdot \tfrac14 = 0.230$ |
#
# So $P(S \le 1) = 0.552$ and $P(S \le 2) = 0.782$. The *value at risk* (VaR) at a level $p$ is the smallest amount that is enough with a chance of at least $p$. Here the VaR at 75% is 2. The *tail value at risk* (TVaR) is the mean loss over the worst $1 - p$ of years.

# %%
small = act.Compound(act.Poisson(1), act.Discrete([1, 2])).gross()
print(small.cdf([0, 1, 2]).round(3), small.value_at_risk(0.75))

# %% [markdown]
# Listing the ways soon gets out of hand. But the moments are easy. If the claims are independent of each other and of $N$, then conditioning on $N$ gives
#
# $$
# E[S] = E[N]\,E[X], \qquad \operatorname{Var} S = E[N]\operatorname{Var} X + \operatorname{Var} N\;E[X]^2 .
# $$
#
# For a Poisson count the variance is $\lambda E[X^2]$, and the *skewness*, which measures how lopsided the law is, is $\gamma = E[X^3] \big/ \big(\sqrt\lambda\,E[X^2]^{3/2}\big)$.
#
# ## Putting claims on a grid
#
# Both exact methods need claims that are multiples of a step $h$. Share each claim between its two neighbours on the grid, in the proportions that keep its mean. The chance $f_j$ of the amount $jh$ is then a second difference of the limited expected value:
#
# $$
# f_0 = 1 - \frac{\operatorname{lev}(h)}{h}, \qquad f_j = \frac{2\operatorname{lev}(jh) - \operatorname{lev}(jh - h) - \operatorname{lev}(jh + h)}{h}.
# $$
#
# We do this for what each claim cedes to the study's first layer, and leave its annual terms for later.

# %%
model = treaty_study.model.compound(first.layer.attachment)
count = model.frequency.mean
in_layer = act.Compound(act.Poisson(count), model.severity).per_claim(first.layer.per_claim)
exact = in_layer.gross()

nodes = 4096
step = first.layer.limit / 2 ** np.floor(np.log2(nodes * first.layer.limit / exact.ppf(1 - 1e-7)))
amounts = step * np.arange(nodes)
slices = np.diff(in_layer.severity.lev(step * np.arange(nodes + 1))) / step
f = np.append(1 - slices[0], -np.diff(slices))
display.facts(
    {"Step": step, "Mean on the grid": f @ amounts, "Exact mean": in_layer.severity.mean()}
)

# %% [markdown]
# ## Panjer's recursion
#
# The *generating function* of the claim is $F(z) = \sum_j f_j z^j$. Adding independent amounts multiplies their generating functions, so for a Poisson count the total has
#
# $$
# G(z) = \sum_k g_k z^k = \sum_n e^{-\lambda}\frac{\lambda^n}{n!}F(z)^n = e^{\lambda (F(z) - 1)},
# $$
#
# where $g_k = P(S = kh)$. Differentiating gives $G' = \lambda F' G$. Match the powers of $z$ on each side, and each chance follows from those before it {cite:p}`panjer`:
#
# $$
# g_0 = e^{-\lambda(1 - f_0)}, \qquad g_k = \frac{\lambda}{k}\sum_{j=1}^{k} j\,f_j\,g_{k-j}.
# $$
#
# Check it on the case by hand: $g_2 = \tfrac12(\tfrac12 g_1 + 2 \cdot \tfrac12 g_0) = 0.230$. A recursion of the same form holds for binomial and negative binomial counts.

# %%
by_panjer = np.zeros(nodes)
by_panjer[0] = np.exp(-count * (1 - f[0]))
for k in range(1, nodes):
    j = np.arange(1, k + 1)
    by_panjer[k] = count / k * np.sum(j * f[j] * by_panjer[k - j])

# %% [markdown]
# ## The fast Fourier transform
#
# The formula for $G$ can also be used directly. The fast Fourier transform (FFT) evaluates $F$ at many points of the unit circle at once, and its inverse turns values of $G$ back into chances. The whole method is one line, and takes $n \log n$ operations for $n$ nodes, where Panjer takes $n^2$.

# %%
by_fft = np.fft.irfft(np.exp(count * (np.fft.rfft(f) - 1)), nodes)


def value_at_risk(chances: np.ndarray) -> float:
    return amounts[min(np.searchsorted(np.cumsum(chances), 0.995), nodes - 1)]


display.facts(
    {
        "VaR 99.5%, Panjer": value_at_risk(by_panjer),
        "VaR 99.5%, FFT": value_at_risk(by_fft),
        "The package's": exact.value_at_risk(0.995),
    }
)

# %% [markdown]
# Our two answers are nodes of the grid. The package halves its step until the answer settles, so it can fall between them. With the law in hand, the annual terms are just a function of $S$.

# %%
recovery = model.ceded(first.layer)
plots.exceedance(
    {"Before annual terms": model.per_claim(first.layer.per_claim).gross(), "After": recovery},
    currency,
    style.clipped(first.name),
)
plt.show()
display.facts(
    {
        "Expected recovery": recovery.mean(),
        "VaR 99.5%": recovery.value_at_risk(0.995),
        "TVaR 99%": recovery.tail_value_at_risk(0.99),
    }
)

# %% [markdown]
# An annual deductible slides the curve to the left, and an annual limit cuts it off.
#
# ## Shortcuts
#
# With many claims, $S$ is close to normal. The *Normal Power* approximation bends the normal quantile $z$ (2.576 at 99.5%) by the skewness:
#
# $$
# \text{VaR} \approx E[S] + \sigma_S \Big(z + \frac{\gamma}{6}(z^2 - 1)\Big).
# $$
#
# *Simulation* draws many years and reads off the answer. It copes with any contract, but its error falls only as the square root of the number of years. Here are all five methods, on the first layer's recovery.

# %%
methods = treaty_study.tables["annual_loss"].query("layer == @first.name")
display.table(
    methods[["method", "mean", "std", "value_at_risk", "reliable"]],
    headings={"value_at_risk": "VaR 99.5%"},
)

# %% [markdown]
# ## How it misleads
#
# ### Three moments are not a tail
#
# Take the second treaty of {cite:t}`benseyed`: 209 lognormal claims a year, net of 11,800,000 xs 200,000. The cedant keeps at most 200,000 of nearly every claim. But once in a long while a claim goes through the top, and that sliver of probability dominates the third moment.

# %%
treaty = act.Compound(act.Poisson(209), act.Lognormal(mu=10.59, sigma=1.44))
cover = act.Layer(limit=11.8e6, attachment=2e5)
with act.collect_warnings() as doubts:
    nets = {"FFT": treaty.net(cover), "Normal Power": treaty.net(cover, "normal_power")}
plots.exceedance(nets, "dirhams", "Net annual loss")
plt.show()
display.facts({f"VaR 99.5%, {name}": round(net.value_at_risk(), -4) for name, net in nets.items()})
display.warnings(doubts)

# %% [markdown]
# Two hundred claims a year sounds like plenty, and the approximation is still wildly out. Look at the skewness, not at the count: above about 1, use the FFT.
#
# ### A short grid wraps around
#
# The FFT works on a circle. A total beyond the last node comes back in at zero, so the chances still add up to 1 and nothing looks wrong. Here are twenty claims a year, each of 1, on grids of 64 and of 16 nodes.

# %%
for size in (64, 16):
    chances = np.fft.irfft(np.exp(20 * (np.fft.rfft([0, 1], size) - 1)), size)
    print(f"{size} nodes: total chance {chances.sum():.3f}, mean {chances @ np.arange(size):.1f}")

# %% [markdown]
# Always compare the grid's mean with the exact one. The package guards against this by padding the grid and damping what would wrap.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: annual-next-term
#
# Carry the case by hand one step further with Panjer's recursion, to find $P(S = 3)$. Then find the expected cost of a cover that pays the year's total above 2.
# ```
#
# ```{solution-start} annual-next-term
# :class: dropdown
# ```
#
# $g_3 = \tfrac13(\tfrac12 g_2 + g_1) = 0.100$. For the cover, there is no need to sum the tail: it costs $E[S] - E[\min(S, 2)] = 1.5 - (0.184 + 2 \times 0.448) = 0.420$.

# %%
print(f"{small.cdf(3) - small.cdf(2):.3f}, {small.expect(lambda s: np.maximum(s - 2, 0)):.3f}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: annual-how-many-claims
#
# Claims are lognormal with $\sigma = 1$. For 1, 10, 100 and 1,000 claims a year, find the skewness, and the error of the two shortcuts in the 99.5% VaR.
# ```
#
# ```{solution-start} annual-how-many-claims
# :class: dropdown
# ```

# %%
rows = []
with act.collect_warnings():
    for mean in (1, 10, 100, 1000):
        book = act.Compound(act.Poisson(mean), act.Lognormal(0, 1))
        true = book.gross().value_at_risk()
        errors = {m: book.gross(m).value_at_risk() / true - 1 for m in ("normal", "normal_power")}
        rows.append({"claims": mean, "skewness": book.gross().skewness(), **errors})
display.table(pd.DataFrame(rows), percent=["normal", "normal_power"])

# %% [markdown]
# The skewness falls as $1/\sqrt\lambda$. The normal law is always too low. Normal Power is within about 1% once the skewness is below 1.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: annual-simulation-error
#
# Take five Pareto claims a year, with $\alpha = 2$ from 1. Estimate the 99.5% VaR from 10,000 simulated years, with twenty different seeds. How far apart are the answers?
# ```
#
# ```{solution-start} annual-simulation-error
# :class: dropdown
# ```

# %%
book = act.Compound(act.Poisson(5), act.Pareto(2, 1))
runs = [book.gross("simulation", years=10_000, seed=seed).value_at_risk() for seed in range(20)]
display.facts({"Lowest": min(runs), "FFT": book.gross().value_at_risk(), "Highest": max(runs)})

# %% [markdown]
# Only 50 of the 10,000 years lie beyond the VaR, so two actuaries with the same model can differ by well over a tenth. Hence the order that this book keeps: a formula if there is one, else the FFT, and simulation last, with its error stated.
#
# ```{solution-end}
# ```
