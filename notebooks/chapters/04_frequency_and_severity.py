# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Frequency and severity
#
# The burning cost charges nothing for a claim larger than any seen so far. **How often do large claims come, and how large could the next one be?**
#
# We answer the two halves apart. The *frequency* is the law of the yearly number of claims $N$. The *severity* is the law of one claim's size $X$. Fitted laws fill the gaps between the past claims, and reach beyond them.
#
# ```{admonition} Before you start
# **What you need:** as-if claims and volumes ({doc}`02_cedant_data`), the burning cost ({doc}`03_burning_cost`), and the idea of maximum likelihood.
#
# **What you will learn:** to fit counts when years differ in size; to fit sizes above a threshold; to see how much the choice of a law moves the price; and to average over the tails that fit, in place of choosing.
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
    needs={"enough claims to fit a model": lambda opened: opened.model is not None},
)
experience, model, currency = treaty_study.experience, treaty_study.model, treaty_study.currency

# %% [markdown]
# ## By hand
#
# In two years of equal size, four claims exceeded the threshold $u = 1$. They cost 1.25, 1.6, 2 and 2.
#
# The frequency is $\lambda = 4/2 = 2$ claims a year. For the severity, try the *Pareto* law, under which the chance of exceeding $x$ is $\bar F(x) = (u/x)^\alpha$. The smaller $\alpha$ is, the heavier the tail. Its maximum-likelihood estimate from $n$ claims is
#
# $$
# \hat\alpha = \frac{n}{\sum_k \ln(x_k/u)} = \frac{4}{\ln 8} \approx 1.92.
# $$
#
# Call it 2. Now price the layer 4 xs 4, which no claim has reached. A claim uses the slice of the layer at height $x$ whenever it exceeds $x$, so its expected cost is the area under $\bar F$:
#
# $$
# \int_4^8 x^{-2}\,dx = \tfrac14 - \tfrac18 = 0.125.
# $$
#
# At two claims a year the layer costs 0.25. The burning cost said zero.

# %%
by_hand = act.Compound(act.Poisson(2), act.Pareto(alpha=2, threshold=1))
print(by_hand.ceded(act.Layer(limit=4, attachment=4)).mean())

# %% [markdown]
# The same holds for any law. With the *limited expected value* $\operatorname{lev}(y) = E[\min(X, y)] = \int_0^y \bar F(x)\,dx$, the layer $L$ xs $A$ costs
#
# $$
# E[N]\,\big(\operatorname{lev}(A + L) - \operatorname{lev}(A)\big)
# $$
#
# a year, before any annual terms.
#
# ## Frequency
#
# Many risks, each with a small and independent chance of a large claim, give a *Poisson* count. Year $i$ has the volume $v_i$, so its count $n_i$ has the mean $\lambda v_i$. The log-likelihood is $\sum_i (n_i \ln \lambda v_i - \lambda v_i)$ plus a constant, which peaks at
#
# $$
# \hat\lambda = \frac{\sum_i n_i}{\sum_i v_i}.
# $$
#
# A Poisson count's variance equals its mean. If something moves all risks together, such as a dry summer, the variance is larger, and the *negative binomial* law allows for that. Two tests tell them apart.
#
# - The *dispersion* $\sum_i (n_i - \hat\lambda v_i)^2 / (\hat\lambda v_i)$ follows a $\chi^2$ law under Poisson, with one degree of freedom fewer than there are years.
# - Twice the gain in log-likelihood is the *likelihood ratio* statistic. Poisson lies at the edge of the negative binomial family, so half the time the gain is nil, and the p-value is half that of a $\chi^2_1$.
#
# The classical rule takes the negative binomial only when both p-values are below 5%.

# %%
threshold = model.threshold
large = experience.listed[experience.listed["as_if"] > threshold]
counts = large.groupby("year").size().reindex(experience.years.index, fill_value=0)
frequency = act.fit_frequency(counts, experience.years["volume"])

display.facts(
    {
        "Threshold": threshold,
        "Claims a year": frequency.poisson.mean,
        "Dispersion p-value": f"{frequency.dispersion_p_value:.2f}",
        "Choice": frequency.family.replace("_", " ").capitalize(),
    }
)
plots.counts_by_year(frequency, list(counts.index))
plt.show()

# %% [markdown]
# ## Severity
#
# We see only the claims above $u$, so the density to fit is the *truncated* one, $f(x)/\bar F(u)$. A claim that stopped at a policy limit is *censored*: we know only that the loss was at least that large, so it enters through $\bar F$ in place of $f$. For $n$ claims in all, the log-likelihood is
#
# $$
# \ell = \sum_{\text{uncensored}} \ln f(x_k) + \sum_{\text{censored}} \ln \bar F(x_k) - n \ln \bar F(u).
# $$
#
# For the Pareto law with no censoring, $\ell = n\ln\alpha - \alpha\sum_k \ln(x_k/u)$ plus a constant, which gives the estimate used by hand. A late claim stands for more than one ({doc}`02_cedant_data`), so each term has its claim's weight.

# %%
alpha = (
    large["weight"] @ ~large["censored"] / (large["weight"] @ np.log(large["as_if"] / threshold))
)
pareto = model.comparison.fits.get("pareto")
display.facts({"α, by the formula": alpha, "The package's": pareto and pareto.params["alpha"]})

# %% [markdown]
# Six other families are tried on the same claims.
#
# | Family | Parameters | Its tail |
# |---|---|---|
# | Pareto | $\alpha$ | Falls as a power of $x$. The mean is infinite if $\alpha \le 1$ |
# | Generalised Pareto | $\xi$, $\beta$ | A power $1/\xi$ if $\xi > 0$; exponential if $\xi = 0$; has an end if $\xi < 0$ |
# | Lognormal, Weibull | two each | Lighter than any power, though they can imitate one over a wide range |
# | Gamma, inverse Gaussian | two each | Exponential in the end |
# | Exponential | one | Light |
#
# On logarithmic scales a Pareto tail is a straight line, and lighter tails bend down.

# %%
plots.severity_survival(model.comparison.fits, currency)
plt.show()

# %% [markdown]
# ### Choosing
#
# A second parameter always improves the fit, so *Akaike's criterion*, $\text{AIC} = 2k - 2\ell$, charges for each of the $k$ parameters. Smaller is better, and a gap under 2 means little. A common rule takes the family with the fewest parameters within 2 of the best. A study follows it if `model.severity` is "aic".
#
# Three distances compare the fitted distribution function with the observed one. Kolmogorov–Smirnov (KS) is the largest gap. Cramér–von Mises (CvM) adds up the squared gaps. Anderson–Darling (AD) does too, with more weight on the tails. Its p-value comes from simulating claims from the fit and refitting them, since printed tables assume that the parameters were known. The *rank score* of {cite:t}`benseyed` adds up a family's squared ranks on the likelihood and the three distances. It ignores the number of parameters, so it only breaks ties.

# %%
ranked = treaty_study.tables["severity"].sort_values("aic")
columns = ["family", "status", "aic", "ks", "cvm", "ad", "ad_p_value", "rank_score"]
display.table(ranked[columns], highlight=ranked["aic_choice"])

# %% [markdown]
# That rule's choice is in bold. A status of "boundary" means that the likelihood was still rising at the edge of the family: it is trying to be something else.
#
# ### Laws that agree on the claims disagree on the price
#
# The families are pinned together where the claims are, and fan out beyond. Compare the lowest layer with the highest.

# %%
by_height = sorted(treaty_study.prices, key=lambda one: one.layer.attachment)
by_family = treaty_study.tables["by_family"]
for ax, one in zip(style.panels(height=3.0), (by_height[0], by_height[-1]), strict=True):
    plots.loss_by_family(
        by_family[by_family["layer"] == one.name], one.views["model"], currency, ax
    )
    ax.set_title(style.clipped(one.name, 24))
plt.show()

# %% [markdown]
# Among the families whose AIC is close to the best, this spread is *model risk*, and no test on these claims can remove it. Choosing one makes the price jump when a single claim tips the choice. And the simplest families are the two extremes, the Pareto and the exponential, so a remote layer comes out far too dear or nearly free. The dashed line is the price that the next section builds.
#
# ## Average, do not choose
#
# Above a high enough threshold, almost any tail is close to a generalised Pareto ({doc}`14_where_large_claims_begin`). For the excess $y = x - u$,
#
# $$
# \bar F(y) = (1 + \xi y/\beta)^{-1/\xi}.
# $$
#
# The shape $\xi$ runs from light tails, through the exponential at 0, to the Pareto with $\alpha = 1/\xi$. So the choice between families has become doubt about one number, and doubt can be priced. Start from a *prior*: $\xi$ is normal with mean 0.4 and standard deviation 0.3, which spans most kinds of insurance, and nothing is known of $\ln\beta$. Multiply by the likelihood, and rescale to add up to 1. That is the *posterior*: how far to believe each pair $(\xi, \beta)$ now. A grid is all that it takes.

# %%
excess = (large["as_if"] - threshold).to_numpy()[:, None]
seen = ~large["censored"].to_numpy()[:, None]
xi, beta = (
    grid.ravel()
    for grid in np.meshgrid(np.arange(-0.39, 1.6, 0.02), excess.mean() * np.geomspace(0.02, 5, 150))
)


def hazard(y):
    """−ln of the chance of exceeding y, for every pair. A tail with ξ < 0 has an end."""
    return np.log(np.maximum(1 + xi * y / beta, 1e-300)) / xi


loglik = -(hazard(excess) * (1 + xi * seen) + seen * np.log(beta)).sum(axis=0)
posterior = np.exp(loglik - loglik.max() - 0.5 * ((xi - 0.4) / 0.3) ** 2)
posterior /= posterior.sum()

tail = act.fit_tail(experience.listed["as_if"], threshold, censored=experience.listed["censored"])
display.facts({"Mean of ξ, on our grid": posterior @ xi, "The package's": tail.params["xi"]})
plots.tail_shape(tail)
plt.show()

# %% [markdown]
# Each pair gives a layer a price, and the *model loss* is the posterior's average of those prices. It is more than the price at the average $\xi$, because a heavier tail adds more to a high layer than a lighter one takes off. The same prices give the interval, once we allow for the rate too: after $k$ claims, its posterior is a gamma distribution of shape $k$.

# %%
layer = act.Layer(limit=large["as_if"].max(), attachment=large["as_if"].max())
heights = layer.attachment - threshold + layer.limit * (np.arange(100)[:, None] + 0.5) / 100
per_claim = layer.limit * np.exp(-hazard(heights)).mean(axis=0)
volume, generator = experience.years["volume"].sum(), np.random.default_rng(1)
draws = generator.choice(per_claim, 200_000, p=posterior) * generator.gamma(
    len(large), size=200_000
)

display.table(
    pd.DataFrame(
        {
            "On our grid": [len(large) * posterior @ per_claim, *np.quantile(draws, [0.05, 0.95])],
            "The package's": [tail.expected_loss(layer), *tail.loss_interval(layer)],
        },
        index=["Model loss", "5% point", "95% point"],
    )
    .div(volume)
    .round(),
    "A layer that starts at the largest claim so far",
)
plots.tail_survival(model.tail, currency)
plt.show()

# %% [markdown]
# The band is narrow where there are claims, and opens beyond them. A study adds four things.
#
# - **Where the tail starts.** Of $n$ claims it takes the $5\sqrt n$ largest, and the rest stand as observed. If the fit is poor, as when a list mixes two kinds of claim, shorter tails take over its weight by degrees.
# - **A cap.** The posterior always leaves some belief in $\xi \ge 1$, where the mean is infinite. No fit can see the largest sum insured, so give it as `model.cap`. Otherwise claims stop at 100 times the largest so far.
# - **The count.** A Poisson count whose rate is gamma is negative binomial. It is widened further by any dispersion between the years, with no test to tip.
# - **The market's knowledge.** If other cedants of the class show $\alpha$ near 1.8, say so with `model.prior`.
#
# {doc}`../../book/measurements` tests this against the rule of choosing, on cedants drawn from real claims.
#
# ## How it misleads
#
# ### The average is only as good as the claims and the prior
#
# With twenty claims, the price of a remote layer is largely the prior's. It is too high for a book with a light tail, and too low for one whose worst kind of claim has not happened yet. The interval does not know of that kind either.
#
# ### Scaled counts look overdispersed
#
# It is tempting to scale each year's count up to today's size, $n_i/v_i$, and test those. But scaling a count by 2 doubles its mean and quadruples its variance. Here are 2,000 simulated books that are exactly Poisson, growing by 5% a year for 19 years.

# %%
volumes = 1.05 ** np.arange(-19, 0)
books = np.random.default_rng(1).poisson(20 * volumes, size=(2000, 19))
critical = 28.87  # the 95% point of χ² with 18 degrees of freedom

expected = np.outer(books.sum(axis=1) / volumes.sum(), volumes)
raw = ((books - expected) ** 2 / expected).sum(axis=1)
scaled = 19 * (books / volumes).var(axis=1) / (books / volumes).mean(axis=1)
display.facts(
    {
        "Poisson rejected, raw counts": f"{np.mean(raw > critical):.0%}",
        "Poisson rejected, scaled counts": f"{np.mean(scaled > critical):.0%}",
    }
)

# %% [markdown]
# A test at 5% should reject 5% of the time. Keep the counts raw, and put the volume in the mean.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: severity-precision
#
# The standard error of $\hat\alpha$ is about $\alpha/\sqrt n$. With $\alpha = 2$ and 25 claims above 1, how far does one standard error move the cost of 1 xs 1, and of 10 xs 10?
# ```
#
# ```{solution-start} severity-precision
# :class: dropdown
# ```

# %%
rows = []
for layer in (act.Layer(1, 1), act.Layer(10, 10)):
    low, middle, high = (
        act.Compound(act.Poisson(1), act.Pareto(a, 1)).ceded(layer).mean() for a in (1.6, 2, 2.4)
    )
    rows.append(
        {
            "layer": str(layer),
            "α = 1.6": f"{low / middle - 1:+.0%}",
            "α = 2.4": f"{high / middle - 1:+.0%}",
        }
    )
display.table(pd.DataFrame(rows))

# %% [markdown]
# The error in $\alpha$ is 0.4. It moves the low layer by about an eighth, and multiplies or divides the high one by nearly three: the chance of reaching $A$ is $(u/A)^\alpha$, so the error is raised to a power that grows with the distance from the data.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: severity-prior
#
# Draw 20 Pareto claims with $\alpha = 2$ above 1, and then 2,000. Price 10 xs 10 on each list with the default prior, and with a market's view that $\xi = 0.7 \pm 0.15$. When does the prior matter?
# ```
#
# ```{solution-start} severity-prior
# :class: dropdown
# ```

# %%
rows = []
for count in (20, 2000):
    claims = act.Pareto(2, 1).rvs(count, seed=1)
    usual, heavy = (
        act.fit_tail(claims, 1, prior=prior).expected_loss(act.Layer(10, 10)) / count
        for prior in (act.TailPrior(), act.TailPrior(0.7, 0.15))
    )
    rows.append({"claims": count, "Default prior": usual, "Heavy prior": heavy, "True": 0.05})
display.table(pd.DataFrame(rows), "Cost of 10 xs 10, per claim")

# %% [markdown]
# With 20 claims the prior moves the price by a large part of itself. With 2,000 the claims overrule it. So a market's view is worth most on the small cedant, which is also where it cannot be checked.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: severity-truncation
#
# Draw 20,000 lognormal claims with $\mu = 0$ and $\sigma = 1.5$, and keep those above 3. Fit a lognormal with and without telling it about the threshold. Compare the chance that a listed claim exceeds 100.
# ```
#
# ```{solution-start} severity-truncation
# :class: dropdown
# ```

# %%
truth = act.Lognormal(mu=0, sigma=1.5)
claims = truth.rvs(20_000, seed=1)
listed = claims[claims > 3]
display.facts(
    {
        "True": f"{truth.sf(100) / truth.sf(3):.2%}",
        "Truncated fit": f"{act.fit_severity(listed, 'lognormal', 3).distribution.sf(100):.2%}",
        "Ignoring the threshold": f"{act.fit_severity(listed, 'lognormal').distribution.sf(100):.2%}",
    }
)

# %% [markdown]
# Told nothing, the fit takes the absence of small claims as a sign that claims vary little, and its tail is far too thin.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: severity-censoring
#
# Draw 2,000 Pareto claims with $\alpha = 1.2$ above 1, and cap them at a policy limit of 5. Estimate $\alpha$ with and without marking the capped claims as censored. Which way does the mistake go?
# ```
#
# ```{solution-start} severity-censoring
# :class: dropdown
# ```

# %%
claims = np.minimum(act.Pareto(1.2, 1).rvs(2000, seed=1), 5)
for label, censored in (("Censored", claims == 5), ("Taken at face value", None)):
    fit = act.fit_severity(claims, "pareto", threshold=1, censored=censored)
    print(f"{label}: α = {fit.params['alpha']:.2f}")

# %% [markdown]
# At face value $\alpha$ is too high and the tail too light. That hurts most when the cedant raises its limits, which is just when the old cap no longer applies. In a study, set `claims.policy_limit`.
#
# ```{solution-end}
# ```
