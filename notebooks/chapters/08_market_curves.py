# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Market curves
#
# Exposure rating needs a curve, and the standard ones were drawn from other countries' fires, decades ago. To fit our own we would need the sum insured behind every claim, which a reinsurer is seldom told. What it does have is a cupboard full of renewal files: large claims, premiums and risk profiles, from many cedants. **Can those tell us the market's curve?**
#
# They can, by running exposure rating backwards. We pool the cedants, measure what a stack of thin layers has cost them, and look for the curve under which exposure rating gives the same answer. The idea is from {cite:t}`dinh`.
#
# ```{admonition} Before you start
# **What you need:** the burning cost ({doc}`03_burning_cost`), the MBBEFD curves with their parameters $b$, $g$ and $c$ ({doc}`06_exposure_curves`), and exposure rating ({doc}`07_exposure_rating`).
#
# **What you will learn:** to pool cedants that report from different thresholds; to fit a curve to their burning cost and put an interval on it; to tell when a second parameter is an illusion; and to find the cedant that is steering the result.
# ```

# %% tags=["parameters"]
study = None  # the path of your own market study; None is the bundled, simulated market

# %% tags=["hide-input"]
from collections.abc import Callable
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

market_study = display.open_chapter(
    act.MarketStudy,
    study,
    needs={
        "a class with a curve, fitted to two cedants' claims or more": lambda opened: any(
            fit.influence["c_without"].notna().all() for fit in opened.fits.values()
        )
    },
)
fit = next(f for f in market_study.fits.values() if f.influence["c_without"].notna().all())
pool, grid, loss_ratio, currency = fit.pool, fit.grid, fit.main.loss_ratio, market_study.currency

# %% [markdown]
# ## By hand
#
# Our market has two cedants and a loss ratio of 70%. All amounts are as-if, and each premium is the total over the years reported.
#
# | Cedant | Premium | Reports claims above | Claims | Large risks |
# |---|---|---|---|---|
# | North | 100 | 1 | 3, 6 | 20% of its premium, insured for 8 each |
# | South | 300 | 4 | 4.5, 9 | 10% of its premium, insured for 16 each |
#
# Their other risks are insured for less than 2, and cannot reach our two layers, 2 xs 2 and 2 xs 4.
#
# **First, the burning cost.** South may have had claims between 2 and 4 that we never saw, so it must stay out of the lower layer, premium and all. North alone cedes $1 + 2 = 3$ on a premium of 100: a rate of 3%. Both cedants *enter* the upper layer, and cede $2 + 0.5 + 2 = 4.5$ on 400, or 1.125%.
#
# **Then, the exposure rate**, over the same cedants. Try the curve $G(x) = x$, under which every loss is total. Either layer takes $2/8$ of the expected loss on a risk of 8, and $2/16$ on a risk of 16. So
#
# $$
# \begin{align*}
# \text{2 xs 2:} \quad & 0.7 \times 20 \times \tfrac{2}{8} \,/\, 100 = 3.5\%, \\
# \text{2 xs 4:} \quad & 0.7 \times \big(20 \times \tfrac{2}{8} + 30 \times \tfrac{2}{16}\big) \,/\, 400 = 1.53\%.
# \end{align*}
# $$
#
# Both are above the burning cost, so this curve puts too much of the loss high up. Try one that bends, $G(x) = \sqrt{x}$.


# %%
def exposure_rate(curve: Callable, attachment: float, premium: float, large_risks: dict) -> float:
    """`large_risks` maps each sum insured to its premium."""
    shares = {m: curve((attachment + 2) / m) - curve(attachment / m) for m in large_risks}
    return 0.7 * sum(large_risks[m] * shares[m] for m in large_risks) / premium


for name, curve in {"x": lambda x: x, "√x": np.sqrt}.items():
    lower = exposure_rate(curve, 2, 100, {8: 20})
    upper = exposure_rate(curve, 4, 400, {8: 20, 16: 30})
    print(f"G(x) = {name:2} gives {lower:.2%} and {upper:.2%}")

# %% [markdown]
# The square root comes close to 3% and 1.125%, so of the two it is this market's curve. We never needed to know which risk any claim fell on. The rest of the chapter does the same with hundreds of layers and a whole family of curves.
#
# ## The method
#
# Take a *grid* of thin layers, $d$ xs $A_n$, with $A_n = A_0 + nd$. Cedant $k$ reports the claims above a threshold $u_k$, in the money of their day. Its year $i$ is therefore complete above $u_k\,I(T)/I(i)$ in the money of the priced year $T$, and it enters layer $n$ only if that is at most $A_n$.
#
# Write $P_{k,n}$ for cedant $k$'s as-if premium over the years that enter layer $n$, and $S_{k,n}$ for what those years cede to it. The market's burning cost rate is
#
# $$
# B_n = \frac{\sum_k S_{k,n}}{\sum_k P_{k,n}}.
# $$
#
# Now suppose that every cedant has the loss ratio $\ell$ and the curve $G$, and that its mix of risks has not changed over the years. Its profile puts a share $w_{k,m}$ of its premium in band $m$, whose average sum insured is $M_{k,m}$. With $G(x) = 1$ for $x \ge 1$, exposure rating says that
#
# $$
# \mathrm{E}[S_{k,n}] = \ell\,P_{k,n}\,e_{k,n}, \qquad e_{k,n} = \sum_m w_{k,m}\left[G\!\left(\frac{A_n + d}{M_{k,m}}\right) - G\!\left(\frac{A_n}{M_{k,m}}\right)\right].
# $$
#
# Put that into $B_n$, and we have the market's exposure rate:
#
# $$
# E_n(G) = \mathrm{E}[B_n] = \ell\;\frac{\sum_k P_{k,n}\,e_{k,n}}{\sum_k P_{k,n}}.
# $$
#
# The weights matter. A cedant with fifteen years in the burning cost must have fifteen years' weight in the exposure rate, or the two would describe different markets.
#
# The fitted curve is the one that brings them closest, as measured by the root mean square error (RMSE) over the layers:
#
# $$
# \hat c = \arg\min_c \sqrt{\operatorname{mean}_n \big(B_n - E_n(G_c)\big)^2}.
# $$
#
# ## Preparing the pool
#
# Most of the work comes before any fitting. Every amount is converted to one currency, and indexed by its cedant's country. Then each profile is checked for three common faults.
#
# - **It covers part of a year.** Its premium is then a fraction $r$ of the cedant's latest premium. If $r$ lies between 0.4 and 1.1, the profile is *grossed up*: divided by $r$. Otherwise it describes some other book, and is dropped.
# - **Its bands are by estimated maximum loss (EML)**, an engineer's view of the worst likely claim, which is below the sum insured. The sign is that average sums insured lie above their own bands. The limits are then converted. A profile with no sums insured at all is dropped.
# - **It is too coarse.** A single band from zero to far up the grid does not say which layers its risks can reach.
#
# Here is what the study found.

# %% tags=["hide-input"]
steps = market_study.preparation.fillna({"class": fit.name})
steps = steps[~steps["routine"] & (steps["class"] == fit.name)]
left_out = market_study.tables["left_out"].fillna({"class": fit.name})
left_out = left_out[left_out["class"] == fit.name]
display.text(f"We follow one class, {fit.name}, over attachments {grid} {currency}".strip() + ".")
display.bullets(f"{row.cedant}: {row.note}" for row in steps.head(8).itertuples())
display.bullets(f"{row.cedant} is left out. {row.reason}" for row in left_out.head(8).itertuples())

# %% [markdown]
# As the attachment rises past their thresholds, more cedants and more years enter.

# %%
rates = act.market_curves(pool, grid, None, loss_ratio)
plots.market_entrants(rates, currency)
plt.show()

# %% [markdown]
# ## Fitting the curve
#
# Let us lay three Swiss Re curves over the burning cost. The larger $c$ is, the more of the expected loss lies in small claims, and the less is left for high layers.


# %%
def exposure_rates(c: float, ratio: float = loss_ratio) -> pd.Series:
    return act.market_curves(pool, grid, act.MBBEFD.swiss_re(c), ratio)["exposure_rate"]


plots.market_rates(rates, currency, {f"c = {c}": exposure_rates(c) for c in (2, 4, 6)})
plt.show()

# %% [markdown]
# The exposure rates have small teeth. Each band's risks are all placed at their average sum insured, so the whole band stops contributing at once when the attachment passes it.
#
# Finding the best $c$ is a search in one variable.


# %%
def rmse(c: float) -> float:
    return np.sqrt(np.mean((rates["burning_cost_rate"] - exposure_rates(c)) ** 2))


best = minimize_scalar(rmse, bounds=(0, 10), method="bounded", options={"xatol": 1e-3})
single = act.fit_swiss_re(pool, grid, loss_ratio, seed=market_study.keys.seed)
display.facts({"Our c": f"{best.x:.2f}", "The package's": f"{single.c:.2f}"})

# %% [markdown]
# ## How sure can we be?
#
# Hundreds of layers look like hundreds of observations. They are not: one large claim fills every layer below it, so neighbouring layers repeat each other. The evidence is the claims, and it is the claims that we must *resample*.
#
# To make an artificial history, count each claim a random number of times, drawn from a Poisson law with mean 1. That varies both the sizes of the claims and their number. Real cedants also differ from each other by more than chance, so the package measures by how much, and gives each cedant a random level of that spread. It refits $c$ to each of a thousand such histories. The middle 90% of the results is the interval.

# %%
ax = style.axes(height=3.2)
ax.hist(single.resampled, bins=30, color=style.SKY)
ax.axvline(single.c, color=style.BLACK, label="Fitted")
ax.vlines(single.interval, *ax.get_ylim(), color=style.RED, ls="--", label="90% interval")
ax.set(title="c on resampled claims", xlabel="c", ylabel="Resamples")
ax.legend()
plt.show()
display.bullets(fit.evidence[:2])

# %% [markdown]
# There is a way to use each claim only once. Cut the grid into a few cells, and count the claims that end in each. A risk of size $M$ with premium $P$ expects $\ell P/(M\,\mathrm{E}[x])$ claims, where $x$ is the destruction rate, and a share $\bar F(A/M)$ of them exceed $A$. Since $G'(x) = \bar F(x)/\mathrm{E}[x]$, it expects
#
# $$
# \frac{\ell P}{M}\,G'\!\left(\frac{A}{M}\right)
# $$
#
# claims above $A$. Differences of this give each cell's mean count $\lambda_n$. The counts $N_n$ in separate cells are independent and Poisson, so we can choose $c$ to maximise the log-likelihood, $\sum_n (N_n \ln \lambda_n - \lambda_n)$.
#
# The table sets that beside the RMSE and two more estimators. One minimises the mean absolute error (MAE). The other first smooths the burning cost, by fitting a generalised Pareto law to the pooled claims.

# %%
estimators = market_study.result.rows("estimators", fit.name)
display.curve_table(estimators.drop(columns=["rmse", "mae"]), "c, with its 90% interval")

# %% [markdown]
# On simulated markets with a known curve, all four are nearly unbiased and the likelihood is the most precise, by a small margin. {doc}`The manual </book/manual/market>` says which to use when. If they disagree by as much as their intervals are wide, suspect the shape of the curve.
#
# ## How it misleads
#
# ### The curve absorbs any error in the loss ratio
#
# Large claims tell us the product of the loss ratio and the share of the loss that lies high up. They say little about either factor. Assume a higher loss ratio, and the fit simply moves more of the loss below the grid.

# %%
refits = {}
for ratio in (0.8 * loss_ratio, loss_ratio, 1.2 * loss_ratio):
    c = act.fit_swiss_re(pool, grid, ratio, resamples=1).c
    refits[f"Loss ratio {ratio:.0%}, c = {c:.2f}"] = exposure_rates(c, ratio)
plots.market_rates(rates, currency, refits)
plt.show()

# %% [markdown]
# Different curves give much the same prices, as long as each keeps its own loss ratio. So a market curve is really a pair, and "$c = 4$" alone is half an answer.
#
# ### A second parameter is seldom identified
#
# Freeing $b$ and $g$ can only lower the error. But a parameter is *identified* only if other values of it fit the data clearly worse, and here a change in $b$ can be undone by a change in $g$. The figure maps the error over all pairs. The shaded region holds those that fit about as well as the best, and each dot is the best pair for one resampled history.

# %%
plots.mbbefd_valley(fit.main.single, fit.main.pair)
plt.show()
display.text(fit.main.second_parameter)

# %% [markdown]
# Each step on these axes is a factor of a thousand. An optimiser left to itself can slide along such a valley without end: some of Dinh's fits reached $b = 0$, and others $g = 10^{15}$. The package bounds its search, and recommends two parameters only when both are pinned down and the claims rule out the Swiss Re family.
#
# ### One cedant can be the market
#
# The pool is weighted by premium, so a large cedant with unusual claims takes the curve with it. To find one, refit without each cedant in turn.

# %%
plots.leave_one_out(fit.influence, fit.main.single)
plt.show()

# %% [markdown]
# Take the cedant at the top. If it has few claims for its premium, there are two possible reasons besides luck. It may charge more than the others for the same risks, so that its premium overstates its exposure: that is *price*. Or it may charge the same, and have better risks: that is *experience*. Its premium per risk, band by band, tells them apart.

# %%
largest = next(fit.influence.itertuples())
left, right = style.panels()
plots.cedant_prices(pool, largest.cedant, currency, left)
plots.cedant_experience(fit.influence, largest.cedant, right)
plt.show()
display.text(fit.diagnosis(largest.cedant))

# %% [markdown]
# Neither finding is by itself a reason to drop the cedant. Ask what the curve is for. To price that cedant, its claims belong in the pool. To price a small newcomer that does not resemble it, the curve without it may be the better guide.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: market-inflation
#
# In the case worked by hand, we learn that South's threshold of 4 was in the money of the day, and that prices have since risen by a quarter. Which layers can South enter now? Find the burning cost rate of 2 xs 4, and of 2 xs 5.
# ```
#
# ```{solution-start} market-inflation
# :class: dropdown
# ```
#
# South is complete only above $4 \times 1.25 = 5$, so it leaves 2 xs 4, where North cedes 2 on a premium of 100. Both enter 2 xs 5, and cede $1 + 2 = 3$ on 400.

# %%
book = [(100, 1, [3, 6]), (300, 5, [4.5, 9])]  # premium, as-if threshold, claims
for attachment in (4, 5):
    entering = [(premium, claims) for premium, start, claims in book if start <= attachment]
    ceded = sum(act.Layer(2, attachment).ceded(claims).sum() for _, claims in entering)
    print(f"2 xs {attachment}: {ceded / sum(premium for premium, _ in entering):.2%}")

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: market-thresholds
#
# Suppose that the cedant with the most premium had reported only the claims above the middle of the grid. Refit $c$ twice: once keeping it out of the lower layers, and once forgetting to. Which way does the mistake go?
# ```
#
# ```{solution-start} market-thresholds
# :class: dropdown
# ```

# %%
name = pool.years.groupby("cedant")["premium"].sum().idxmax()
middle = (grid.first + grid.last) / 2
reported = pool.claims[(pool.claims["cedant"] != name) | (pool.claims["amount"] > middle)]
start = pool.years["complete_from"]
raised = pool.years.assign(
    complete_from=start.mask(pool.years["cedant"] == name, start.clip(middle))
)

pools = {
    "Kept out": act.MarketPool.of(raised, reported, pool.bands),
    "Forgotten": replace(pool, claims=reported),
}
display.facts(
    {
        how: f"c = {act.fit_swiss_re(one, grid, loss_ratio, resamples=1).c:.2f}"
        for how, one in pools.items()
    }
)

# %% [markdown]
# Forgetting the threshold counts the cedant's premium in layers where its claims are missing. The burning cost falls, $c$ rises to match it, and every layer priced with the curve is too cheap.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: market-more-claims
#
# How much more data would halve the interval? Copy every cedant four times, as if the market were four times as large, and compare the widths. Set `spread=0` to look at the chance in the claims alone. Why is it cheating to report the narrower interval?
# ```
#
# ```{solution-start} market-more-claims
# :class: dropdown
# ```


# %%
def copied(table: pd.DataFrame, times: int) -> pd.DataFrame:
    copies = [table.assign(cedant=table["cedant"] + f" {n}") for n in range(times)]
    return pd.concat(copies, ignore_index=True)


for times in (1, 4):
    larger = act.MarketPool.of(
        *(copied(table, times) for table in (pool.years, pool.claims, pool.bands))
    )
    low, high = act.fit_swiss_re(larger, grid, loss_ratio, spread=0).interval
    print(f"{times} × the data: the interval is {high - low:.2f} wide")

# %% [markdown]
# Four times the claims give about half the width, by the usual square-root law. But copies are not new evidence. The same happens by accident when two cedants share a risk and both report its claims, so look for such claims before pooling.
#
# ```{solution-end}
# ```
