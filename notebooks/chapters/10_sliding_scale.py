# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The sliding scale
#
# A cedant believes that its claims will be low, and the reinsurer does not. They can agree to let the facts decide: the premium will follow the claims, between a minimum and a maximum. This is a *sliding scale*. **Given the minimum, what maximum is fair?**
#
# There is a catch. A fixed premium is paid at once and earns interest until the claims are settled. A sliding premium arrives only as the claims are reported. We follow {cite:t}`levi`, who put the two on the same footing.
#
# ```{admonition} Before you start
# **What you need:** the annual loss ({doc}`05_annual_loss`), and valuing a clause as an expectation ({doc}`09_annual_terms_and_clauses`).
#
# **What you will learn:** to find the present value of a sliding premium; to solve for a fair maximum or minimum; to fit a reporting pattern; and to see when no scale is fair.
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
    needs={"a price for its first layer": lambda opened: opened.prices[0].model is not None},
)
currency = treaty_study.currency

# %% [markdown]
# ## By hand
#
# A layer's loss for the year is 0 or 100, with even chances. Half of any loss is reported at once, and the rest a year later. The premium is the loss reported so far, but at least 20 and at most $M$. Interest is 25%, so 1 paid next year is worth 0.8 today: that is its *present value*.
#
# | Loss | Paid now | Paid in a year | Present value |
# |---|---|---|---|
# | 0 | 20 | 0 | 20 |
# | 100 | 50 | $M - 50$ | $50 + 0.8\,(M - 50)$ |
#
# The expected present value is $35 + 0.4\,(M - 50)$, for $M$ between 50 and 100. If the reinsurer would take a fixed premium of 45, the two are worth the same when $M = 75$. That is the *fair maximum*.
#
# Had it wanted 60, no maximum would do. The premium never exceeds the loss of 100, so the scale is worth 55 at most.

# %%
toy = act.Compound(act.Binomial(1, 0.5), act.Discrete([100])).gross()
print(
    f"{act.fair_maximum(toy, fixed_premium=45, minimum=20, interest=0.25, reporting=[0.5, 1]):.2f}"
)

# %% [markdown]
# ## The method
#
# Let $S$ be the layer's annual loss, and $t$ the share of the premium that the reinsurer keeps for expenses and profit. The *reporting pattern* $p_j$ is the share of $S$ that is known by the end of year $j = 0, 1, \dots$, and it ends at 1. With a minimum $m$ and a maximum $M$, the premium due by then is
#
# $$
# \pi_j = \min\Big(\max\Big(\frac{p_j S}{1 - t},\, m\Big),\, M\Big).
# $$
#
# Each rise in it is paid at time $j$. With interest at $i$ and $v = 1/(1 + i)$, the expected present value is
#
# $$
# V(m, M) = \sum_j v^j \big(E[\pi_j] - E[\pi_{j-1}]\big), \qquad \pi_{-1} = 0.
# $$
#
# No simulation is needed, because $\pi_j$ is the minimum plus a layer on $S$. With $c_j = p_j/(1 - t)$ and $\operatorname{lev}(u) = E[\min(S, u)]$,
#
# $$
# E[\pi_j] = m + c_j\big(\operatorname{lev}(M/c_j) - \operatorname{lev}(m/c_j)\big).
# $$
#
# On the other side is the fixed premium, paid at time 0. Claims are settled after $d$ years on average, and the reinsurer may add a *fluctuation loading* of $k$ standard deviations:
#
# $$
# P = \frac{\big(E[S] + k\,\sigma(S)\big)\,v^d}{1 - t}.
# $$
#
# $V$ rises with $M$, so there is at most one $M$ with $V(m, M) = P$, and a root finder gets it at once.
#
# ## Levi's example
#
# Claims above the attachment $x_0$ are Poisson, five a year, with Pareto sizes of index $\alpha = 2$. The layer runs from $x_0$ to $r x_0$, with $r = 4$. A ceded claim $Y$ then has
#
# $$
# E[Y] = x_0\,\frac{1 - r^{1-\alpha}}{\alpha - 1}, \qquad E[Y^2] = 2x_0^2\Big(\frac{r^{1-\alpha} - 1}{\alpha - 1} - \frac{r^{2-\alpha} - 1}{\alpha - 2}\Big).
# $$
#
# Where a denominator vanishes, take the limit: $E[Y] = x_0 \ln r$ at $\alpha = 1$, and $E[Y^2] = 2x_0^2(\ln r - 1 + 1/r)$ at $\alpha = 2$. For a Poisson count, $E[S] = \lambda E[Y]$ and $\sigma(S)^2 = \lambda E[Y^2]$, so that $\sigma(S)/E[S] = \sqrt{E[Y^2]}\big/\big(\sqrt{\lambda}\,E[Y]\big)$. (The paper's equation 7 puts the root over the whole fraction, which is a misprint.)


# %%
def levi_loss(count: float) -> act.AnnualLoss:
    return act.Compound(act.Poisson(count), act.Pareto(alpha=2, threshold=1)).ceded(act.Layer(3, 1))


loss = levi_loss(5)
print(f"Mean {loss.mean():.4f}, by the formula {5 * (1 - 1 / 4):.4f}")
print(f"SD   {loss.std():.4f}, by the formula {np.sqrt(5 * 2 * (np.log(4) - 1 + 1 / 4)):.4f}")

# %% [markdown]
# He takes $t = 25\%$, $d = 4.5$ years, a reporting pattern of five years, and a minimum of 60% of the fixed premium. Here is the fair maximum as a multiple of the fixed premium, beside his table.

# %%
reporting = [0.2, 0.55, 0.85, 0.95, 1.0]


def fair_multiple(loss: act.AnnualLoss, interest: float, loading: float) -> float:
    """The fair maximum over the fixed premium, or NaN if there is none."""
    fixed = act.equivalent_fixed_premium(
        loss, expenses=0.25, interest=interest, settlement=4.5, fluctuation_loading=loading
    )
    with act.collect_warnings():  # we look at the sensitive cases below
        try:
            return act.fair_maximum(loss, fixed, 0.6 * fixed, 0.25, interest, reporting) / fixed
        except ValueError:
            return np.nan


rates = np.arange(9) / 100
table = {
    "interest_rate": rates,
    "k = 0": [fair_multiple(loss, rate, 0) for rate in rates],
    "Levi, k = 0": [1.60, 1.52, 1.47, 1.43, 1.40, 1.37, 1.35, 1.33, 1.32],
    "k = 0.2": [fair_multiple(loss, rate, 0.2) for rate in rates],
    "Levi, k = 0.2": [np.nan, 2.05, 1.88, 1.72, 1.62, 1.55, 1.50, 1.46, 1.43],
}
display.table(pd.DataFrame(table))

# %% [markdown]
# We agree to within 0.01, but for one entry to which we shall return. Higher interest lowers the fair maximum. The fixed premium is discounted for four and a half years, while the sliding premium comes in much sooner than that, so it need not climb as far.
#
# His two figures show how the scale depends on the number of claims, with interest at 8%.

# %%
counts = pd.Index(range(1, 11))
for ax, loading in zip(style.panels(1, 2), (0, 0.2), strict=True):
    multiples = np.array([fair_multiple(levi_loss(count), 0.08, loading) for count in counts])
    widths = pd.DataFrame({"over_minimum": multiples / 0.6, "over_fixed": multiples}, counts)
    plots.width_against_count(widths, f"Fluctuation loading k = {loading}", ax).set_ylim(0, 4.2)
plt.show()

# %% [markdown]
# With few claims, many years end at the minimum, and the bad ones must pay a great deal to make up for them. From about five claims a year the width hardly moves. Sliding scales belong on low layers that are hit often.
#
# ## Where the patterns come from
#
# A pattern can be read from a *triangle*, which has a row for each past year and gives its losses as known at each later year end. The *chain ladder* ({doc}`13_claims_to_ultimates`) averages the growth from one column to the next. Where the triangle is short or ragged, fit the curve $p_j = 1 - \exp(-a\,(j + 1)^b)$ by least squares, and close it at 100% in a stated year.

# %%
paid = act.Triangle(
    [[8, 30, 55, 80, 92, 100], [12, 33, 66, 85, 104], [9, 36, 60, 88], [14, 35, 70], [10, 37], [13]]
)
observed = act.chain_ladder_pattern(paid)
curve = act.fit_pattern(observed)
payment = curve.closed_after(7)

ax = style.axes(height=3.2)
ax.plot(observed, "o", label="Chain ladder")
ax.plot(payment, label=f"Fitted: a = {curve.a:.3f}, b = {curve.b:.2f}")
ax.set(title="A made-up payment pattern", xlabel="End of year", ylabel="Share paid")
style.percent(ax.yaxis)
ax.legend()
plt.show()
print(f"Mean time to settlement: {act.mean_time(payment):.2f} years")

# %% [markdown]
# ## On the cedant's layer
#
# Now put the study's first layer on a scale, with these two patterns, interest at 4% and a minimum of 60% of the fixed premium.

# %%
first = treaty_study.prices[0]
annual = first.model.ceded(first.layer)
terms = {"expenses": 0.25, "interest": 0.04}
fixed = act.equivalent_fixed_premium(annual, settlement=act.mean_time(payment), **terms)
maximum = act.fair_maximum(annual, fixed, 0.6 * fixed, reporting=reporting, **terms)
scale = act.SlidingScale(0.6 * fixed, maximum, reporting=reporting, **terms)

display.text(f"{first.name}: {first.layer}")
display.facts(
    {
        "Fixed premium": fixed,
        "Minimum": scale.minimum,
        "Fair maximum": maximum,
        "Expected final premium": scale.expected_premiums(annual)[-1],
    }
)
plots.scale_against_loss(scale, annual, fixed, currency)
plt.show()

# %% [markdown]
# The expected final premium is above the fixed one, because part of it is paid late. On the slope, each extra unit of loss costs the cedant more than a unit of premium: there it has no cover at all. Its protection starts where the line goes flat.
#
# In a study this is one line under a layer: see {doc}`../../book/manual/programmes`.
#
# ## How it misleads
#
# ### There may be no fair maximum
#
# Raising the maximum brings in money only in the years that reach it, and these become rare. So the value of the scale levels off. If it levels off below the fixed premium, no maximum is fair. Here is Levi's loaded case at three rates of interest.

# %%
multiples = np.linspace(1.3, 4, 40)
ax = style.axes()
for rate, dashes in zip((0.0, 0.01, 0.03), style.DASHES, strict=False):
    target = act.equivalent_fixed_premium(
        loss, expenses=0.25, interest=rate, settlement=4.5, fluctuation_loading=0.2
    )
    values = [
        act.SlidingScale(0.6 * target, m * target, 0.25, rate, reporting).present_value(loss)
        for m in multiples
    ]
    ax.plot(multiples, np.array(values) / target, dashes, label=f"Interest at {rate:.0%}")
ax.axhline(1, color=style.BLACK, linewidth=0.8)
ax.set(title="A scale is fair where its curve crosses 100%")
ax.set(xlabel="Maximum / fixed premium", ylabel="Value of the scale / fixed premium")
style.percent(ax.yaxis)
ax.legend()
plt.show()

# %% [markdown]
# At 0% the curve never gets there. At 1% it crosses at so shallow an angle that a difference of under 1% in the value moves the answer from Levi's 2.05 to our 2.27. The package warns when an answer is this sensitive. When there is none, it says what would work.

# %%
target = act.equivalent_fixed_premium(loss, expenses=0.25, fluctuation_loading=0.2)
try:
    act.fair_maximum(loss, target, 0.6 * target, expenses=0.25, reporting=reporting)
except ValueError as refusal:
    display.text(refusal)

# %% [markdown]
# ### Fair is not the same as safe
#
# The method takes each year's loss to be reported in the same fixed proportions. In truth the cedant sets the estimates on which the premium slides, and gains by setting them late. And the extra premium is a debt, which falls due just when the cedant has had a bad year.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: sliding-minimum
#
# In the case worked by hand, the cedant will not accept a maximum above 60. What minimum is fair, for the same fixed premium of 45?
# ```
#
# ```{solution-start} sliding-minimum
# :class: dropdown
# ```
#
# The bad year is worth $50 + 0.8 \times 10 = 58$, so $(m + 58)/2 = 45$ and $m = 32$.

# %%
print(
    f"{act.fair_minimum(toy, fixed_premium=45, maximum=60, interest=0.25, reporting=[0.5, 1]):.2f}"
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: sliding-late
#
# In Levi's example at 8% with no loading, the scale is agreed and the cedant then reports everything two years late. What share of the fixed premium does the reinsurer lose?
# ```
#
# ```{solution-start} sliding-late
# :class: dropdown
# ```

# %%
target = act.equivalent_fixed_premium(loss, expenses=0.25, interest=0.08, settlement=4.5)
top = fair_multiple(loss, 0.08, 0) * target
late = act.SlidingScale(0.6 * target, top, 0.25, 0.08, [0, 0, *reporting])
print(f"{1 - late.present_value(loss) / target:.1%}")

# %% [markdown]
# The minimum is still paid on time. The loss is about two years' interest on the rest.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: sliding-risk
#
# For that same scale, reported on time, compare the standard deviation of the reinsurer's result (final premium less loss) with that under a fixed premium. Who has taken the difference?
# ```
#
# ```{solution-start} sliding-risk
# :class: dropdown
# ```

# %%
agreed = act.SlidingScale(0.6 * target, top, 0.25, 0.08, reporting)
mean = loss.expect(lambda s: agreed.premiums(s)[..., -1] - s)
variance = loss.expect(lambda s: (agreed.premiums(s)[..., -1] - s - mean) ** 2)
print(f"Fixed {loss.std():.2f}, sliding {np.sqrt(variance):.2f}")

# %% [markdown]
# The cedant has: its premium now varies with its own claims. A fair scale has the same value as the fixed premium, but it is less reinsurance.
#
# ```{solution-end}
# ```
