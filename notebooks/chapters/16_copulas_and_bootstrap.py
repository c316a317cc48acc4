# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Copulas and the bootstrap
#
# We have an SCR for a class's attritional claims and another for its large ones. Adding them assumes that both have their worst year at once, and ignoring the link between them assumes that they never conspire. **How much capital do two risks need together, and what can a few years of data say about it?**
#
# ```{admonition} Before you start
# **What you need:** triangles and the chain ladder ({doc}`13_claims_to_ultimates`), and the two SCRs of a class ({doc}`15_class_scr`).
#
# **What you will learn:** to describe dependence with a copula, and turn it into a correlation between SCRs; to find data for it in the residuals of triangles; to bootstrap several triangles together; and why a thousand replicates are not a thousand years.
# ```

# %% tags=["parameters"]
study = None  # the path of your own capital study; None is the bundled, simulated insurer
mcc = None  # the class to follow; None is the one with the most at stake in large claims

# %% tags=["hide-input"]
from importlib.util import find_spec
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import actuarial as act
from actuarial import display, plots, simulated
from actuarial.plots import style


def fitted_classes(opened):
    """The classes whose attritional and large claims are joined by a fitted copula."""
    classes = opened.portfolio.classes if opened.portfolio else {}
    return [
        name
        for name, joined in classes.items()
        if any(link.choice for link in joined.links.values())
    ]


capital_study = display.open_chapter(
    act.CapitalStudy,
    study,
    needs={
        "two classes with years in common": lambda opened: (
            "screen" in opened.tables and opened.tables["screen"]["tau"].notna().any()
        ),
        "a class with large claims and a fitted copula": fitted_classes,
    },
)
name = capital_study.pick(
    mcc if not study or str(mcc) in capital_study.classes else None, large=True
).name
name = name if name in fitted_classes(capital_study) else fitted_classes(capital_study)[0]
if mcc is not None and str(mcc) != name:
    display.callout(f"There is no fitted copula for {mcc}, so this chapter follows {name}.")

# %% [markdown]
# ## By hand
#
# Here are five years of losses in two classes, with each loss's *rank*: 1 for the smallest, 5 for the largest.
#
# | Year | 1 | 2 | 3 | 4 | 5 |
# |---|---|---|---|---|---|
# | Home | 10 | 12 | 15 | 19 | 40 |
# | Shops | 4 | 7 | 6 | 11 | 9 |
# | Ranks | 1, 1 | 2, 3 | 3, 2 | 4, 5 | 5, 4 |
#
# Take any two years. They are *concordant* if the worse year for one class is also the worse for the other, and *discordant* if not. Of the ten couples of years, only two are discordant: years 2 and 3, and years 4 and 5. *Kendall's tau* is the concordant share less the discordant share, $\tau = (8 - 2)/10 = 0.6$. It would be the same if the 40 were 400, since it looks only at ranks.
#
# Now suppose that the two classes have SCRs $s_1 = 3$ and $s_2 = 4$, and that a model of the two together gives 6. Regulators combine SCRs by the *square-root formula*,
#
# $$
# \mathrm{SCR} = \sqrt{s_1^2 + s_2^2 + 2\rho\, s_1 s_2},
# $$
#
# which gives 5 for $\rho = 0$ and 7 for $\rho = 1$. The *implied correlation* is the $\rho$ that makes it give the model's answer: $(36 - 9 - 16)/24 = 0.458$.

# %%
home, shops = [10, 12, 15, 19, 40], [4, 7, 6, 11, 9]
print(f"Kendall's tau: {stats.kendalltau(home, shops).statistic:.1f}")
print(f"Implied correlation: {act.implied_correlation(6, 3, 4):.3f}")

# %% [markdown]
# The rest of the chapter is the road from the first number to the second.
#
# ## A copula is the law of the ranks
#
# Let two annual losses $S_1$ and $S_2$ have continuous distribution functions $F_1$ and $F_2$, their *margins*. Then $U = F_1(S_1)$ says how bad the year was on a scale from 0 to 1, and is uniform whatever the margin. So is $V = F_2(S_2)$. Their joint distribution function
#
# $$
# C(u, v) = P(U \le u,\ V \le v)
# $$
#
# is the *copula*. It holds all of the dependence and nothing of the margins, so we can keep the margins that we have already fitted and choose the copula separately. Independence is $C(u, v) = uv$. Six families are in common use.
#
# | Family | $C(u, v)$ | Kendall's $\tau$ | Extremes coincide in |
# |---|---|---|---|
# | Gaussian | that of two normal variables with correlation $\rho$ | $\frac{2}{\pi}\arcsin\rho$ | neither tail |
# | Student | the same, both divided by one random scale; fewer *degrees of freedom* make it wilder | $\frac{2}{\pi}\arcsin\rho$ | both tails |
# | Gumbel | $\exp\big(-[(-\ln u)^\theta + (-\ln v)^\theta]^{1/\theta}\big)$ | $1 - 1/\theta$ | bad years |
# | Frank | $-\frac{1}{\theta}\ln\Big(1 + \frac{(e^{-\theta u} - 1)(e^{-\theta v} - 1)}{e^{-\theta} - 1}\Big)$ | an integral | neither tail |
# | Clayton | $(u^{-\theta} + v^{-\theta} - 1)^{-1/\theta}$ | $\theta/(\theta + 2)$ | good years |
# | Survival Clayton | Clayton's, for $1 - U$ and $1 - V$ | $\theta/(\theta + 2)$ | bad years |
#
# Each panel below has the same tau, 0.5. Look at the top right corners, where both risks have a bad year. A copula whose points keep crowding into a corner, however closely we look, has *tail dependence*.

# %%
members = {
    f: act.Copula.from_tau(f, 0.5, df=3 if f == "student" else None) for f in act.Copula.families
}
for ax, copula in zip(style.panels(2, 3, height=2.5), members.values(), strict=True):
    plots.rank_scatter(*copula.rvs(1000, seed=1), ("first", "second"), copula.label, ax)
plt.show()

# %% [markdown]
# The *tail concentration* functions put a number on the corners. $R(z)$ is the chance that one risk is above its $z$ quantile, given that the other is, and $L(z)$ is the same for being below:
#
# $$
# R(z) = \frac{1 - 2z + C(z, z)}{1 - z}, \qquad L(z) = \frac{C(z, z)}{z}.
# $$
#
# ## From a copula to an SCR
#
# To join two losses, draw $(U, V)$ from the copula and read each loss off its quantile function. The SCR of the sum is its 99.5% quantile less its mean, as always. Take two lognormal losses and the Gumbel copula.

# %%
loss = stats.lognorm(0.4, scale=100)
u, v = members["gumbel"].rvs(200_000, seed=1)
sampled, error = act.sample_scr(loss.ppf(u) + loss.ppf(v), mean=2 * loss.mean())
print(f"Simulated:  {sampled:.1f}, with a standard error of {error:.1f}")
print(f"Integrated: {act.scr_of_sum(loss, loss, members['gumbel']):.1f}")

# %% [markdown]
# The package does not simulate. Given $U = u$, the sum is at most $x$ when $V \le F_2\big(x - F_1^{-1}(u)\big)$. The chance of that is $\partial C/\partial u$ at that point, and one integral over $u$ gives $P(S_1 + S_2 \le x)$ with no sampling error. Here is the result for every family.

# %%
margin = act.Marginal.of(loss)  # its quantiles, tabulated once
rows = []
for family, copula in members.items():
    scr = act.scr_of_sum(margin, margin, copula)
    both_bad = act.tail_concentration(copula, np.array([0.995]))[1, 0]
    rows.append([family, both_bad, scr, act.implied_correlation(scr, margin.scr, margin.scr)])
table = pd.DataFrame(rows, columns=["family", "tail_probability", "scr", "correlation"])
display.dependence_table(table, "One tau, six answers", headings={"tail_probability": "R(0.995)"})

# %% [markdown]
# The margins are the same and so is tau, yet the implied correlation runs from about a tenth to over nine tenths. It follows $R$. The choice of family matters as much as the strength of the dependence.
#
# ## Where to find data
#
# A class has perhaps twenty yearly losses, far too few to see a corner. But a triangle of twenty years has some two hundred cells. If two classes feel the same shocks, their triangles should surprise us in the same cells.
#
# To measure surprise, run the chain ladder backwards: divide each origin's latest value by the factors $f_j$ to get the path that it should have followed. Call the increments of that path $m_{i,j}$, and the actual ones $x_{i,j}$. The *Pearson residual* is
#
# $$
# r_{i,j} = \frac{x_{i,j} - m_{i,j}}{\sqrt{|m_{i,j}|}}.
# $$
#
# The root is there because the variance of an increment is taken to be in proportion to its mean, as for a multiple of a Poisson count: the *over-dispersed Poisson* model. The absolute value is there because incurred amounts can fall. Here are two simulated triangles that share their shocks.

# %%
pair = simulated.simulate_triangles(2, correlation=0.6, seed=1)


def residuals(triangle):
    pattern = np.cumprod([1, *act.chain_ladder(triangle).factors])
    path = np.outer(triangle.latest / pattern[triangle.latest_column], pattern)
    fitted = np.diff(path, axis=1, prepend=0)
    return (triangle.increments - fitted) / np.sqrt(np.abs(fitted))


first, second = (residuals(triangle) for triangle in pair.values())
packaged = act.pearson_residuals(pair["class_01"]).values
cells = ~np.isnan(packaged)  # the two corner cells are fitted exactly, and are left out
print(f"{cells.sum()} cells; the package agrees: {np.allclose(first[cells], packaged[cells])}")

# %% [markdown]
# ### The synchronous bootstrap
#
# A *bootstrap* makes new triangles out of the old one. Each cell draws a residual $r^*$ at random and becomes $m_{i,j} + r^*\sqrt{|m_{i,j}|}$. Running the chain ladder on the new triangle gives a new reserve, called a *replicate*. Each future increment then draws a residual too, for the randomness still to come: the *process error*. The residuals are first scaled up a little, since fitting has made them too small.
#
# The bootstrap is *synchronous* when all the triangles draw from **the same cells**. A cell that was bad for both classes then stays bad for both, and the dependence passes into the replicates.

# %%
reserves = act.bootstrap(pair, replicates=1500, seed=1).reserves

left, right = style.panels()
plots.rank_scatter(first[cells], second[cells], ("first", "second"), "Residual cells", left)
right.scatter(reserves["class_01"], reserves["class_02"], s=4, alpha=0.5)
right.set(title="Replicates", xlabel="First reserve (EUR)", ylabel="Second reserve (EUR)")
style.money(right.xaxis)
style.money(right.yaxis)
plt.show()
print(f"Correlation of the residuals:  {np.corrcoef(first[cells], second[cells])[0, 1]:.2f}")
print(f"Correlation of the replicates: {reserves.corr().iloc[0, 1]:.2f}")

# %% [markdown]
# The replicates give the joint law of the reserves. They have inherited the residuals' correlation and nothing more, which is why we fit copulas to the cells on the left. {cite:t}`tchakoute` fits them to replicates, and we shall see below what that costs.
#
# ## On the insurer's classes
#
# ### Attritional with large
#
# The study pairs the residuals of a class's two triangles, scales them age by age, and replaces each by its rank over $n + 1$. It then fits each family by maximum likelihood, and judges the fits in several ways:
#
# - the log-likelihood, and the AIC, which charges the Student copula for its second parameter;
# - the *Cramér–von Mises* and *Kolmogorov* distances: the summed squared gap and the largest gap between $C$ and the share of the points below and to the left. Their p-values say how often a sample from the fitted copula itself would be as far off;
# - the mean squared error in *Kendall's function* $K(t) = P\big(C(U, V) \le t\big)$, a one-dimensional portrait of the copula;
# - the mean squared errors in $L$ and $R$, each over its own half of the levels.
#
# The families within 4 of the best AIC are *plausible*. They are ranked on each criterion, and the best mean rank wins, with $R$ counted three times.

# %%
joined = capital_study.portfolio.classes[name]
for link in joined.links.values():
    display.text(f"{name}. {link.description}")
    display.copula_fit(link, ("attritional", "large"))
display.callout(f"The class's SCR is {display.amount(joined.scr)}.")

# %% [markdown]
# Read the last column of the first table before trusting the winner. Families that the data can hardly tell apart may imply very different correlations.
#
# Residuals are not the only evidence. The $n$ yearly losses per unit of exposure show directly whether two risks have the same bad years. Each series first loses its straight line, or two unrelated trends would pass for dependence. So few points cannot choose a family, so their Kendall's tau is shrunk by $n/(n + 3)$, and sets a Gaussian copula. By default the study tries both kinds of evidence, and keeps the one that gives the larger SCR.
#
# ### Class with class
#
# Attritional and large claims are always fitted. Between classes there are many pairs, and some will look dependent by luck. So a *screen* first tests each pair's tau against zero, with two precautions.
#
# The first is to count the cells at their *real size*. The chain ladder has used up a parameter for every origin and every age, and cells of one calendar year tend to resemble each other, so they are worth fewer independent observations than their number.
#
# The second is to adjust for the number of pairs, by Benjamini and Hochberg's rule. Among $k$ pairs the smallest p-value is compared with $5\%/k$, the next with $2 \times 5\%/k$, and so on; the last one to pass is flagged, with all before it. On average, at most one flag in twenty is then false.

# %%
plots.dependence_screen(capital_study.tables["screen"])
plt.show()

# %% [markdown]
# The squares are the direct estimate, from yearly losses per unit of exposure. Their intervals show what a couple of decades can say. They have a test of their own, and either kind of evidence can flag a pair. Each that passes with a positive tau gives a copula, and the larger implied correlation goes forward to {doc}`17_drivers_and_final_matrix`. Negative dependence earns no credit: it may be a false flag, and is unlikely to last through a one-in-200 year.
#
# ## On real triangles
#
# US insurers publish their triangles in Schedule P of their annual statements. The Casualty Actuarial Society has collected those of 1988 to 1997, and the `chainladder` package ships them. We add up all the companies in each of six lines, and screen both the paid and the incurred triangles.

# %%
if package := find_spec("chainladder"):
    records = pd.read_csv(Path(package.origin).parent / "utils" / "data" / "clrd.csv")
    industry = records.groupby(["LOB", "AccidentYear", "DevelopmentLag"], as_index=False)
    lines = industry[["CumPaidLoss", "IncurLoss"]].sum().groupby("LOB")
    screens = {}
    for value in ("CumPaidLoss", "IncurLoss"):
        triangles = {
            line: act.Triangle.from_long(rows, "AccidentYear", "DevelopmentLag", value)
            for line, rows in lines
        }
        screens[value] = act.screen_pairs(act.paired_samples(triangles))
    plots.dependence_screen(screens["IncurLoss"]).set_title("Incurred triangles (* flagged)")
    plt.show()
    paid, incurred = (table["flagged"].sum() for table in screens.values())
    print(f"Of 15 pairs, {incurred} are flagged on incurred amounts and {paid} on paid amounts.")
else:
    display.callout("This section needs the chainladder package, which is not installed.")

# %% [markdown]
# On incurred amounts, commercial motor (`comauto`), private motor (`ppauto`), other liability (`othliab`) and workers' compensation (`wkcomp`) develop together. Medical malpractice (`medmal`) and product liability (`prodliab`) show no clear link with them. On paid amounts no pair passes. Incurred amounts include the insurers' own estimates, and one mood in reserving can move several lines at once. So a dependence between residuals may be one between opinions, and not between claims.
#
# ## How it misleads
#
# ### Replicates are not data
#
# The thesis tests tau on 300 replicates as though they were 300 years. Let us try that on fifteen triangles that are independent by construction, where a 5% test should flag about 5% of the 105 pairs.

# %%
independent = simulated.simulate_triangles(15, seed=2)
ultimates = act.bootstrap(independent, replicates=5000, seed=1).ultimates
on_cells = act.screen_pairs(act.paired_samples(independent))

counts, shares = [50, 300, 1000, 5000], []
for count in counts:
    drawn = ultimates.head(count)
    pairs = zip(on_cells["class"], on_cells["other_class"], strict=True)
    shares.append(np.mean([stats.kendalltau(drawn[a], drawn[b]).pvalue < 0.05 for a, b in pairs]))

ax = style.axes()
ax.plot(counts, shares, "o-", color=style.RED, label="Replicates, taken for data")
ax.axhline((on_cells["p_value"] < 0.05).mean(), ls="--", label="Residual cells")
ax.axhline(on_cells["flagged"].mean(), ls=":", color=style.GREEN, label="Cells, adjusted")
ax.set(xscale="log", xlabel="Replicates", ylabel="Independent pairs flagged")
ax.set_title("The more we draw, the more we find")
style.plain(ax.xaxis)
style.percent(ax.yaxis)
style.legend_below(ax)
plt.show()

# %% [markdown]
# Two finite sets of residuals always have some correlation by chance. The bootstrap reproduces that accident faithfully, and enough replicates will make it look real. The computer can make more replicates, but not more years.
#
# ### Sums wash out the corner
#
# A replicate's ultimate is close to a weighted sum of many residuals, and by the central limit theorem sums have a nearly Gaussian copula. Here are cells that crowd into the bad corner, and sums of fifty of them.

# %%
draws = stats.norm.ppf(members["survival_clayton"].rvs(200_000, seed=1))
sums = draws.reshape(2, -1, 50).sum(axis=2)
levels = np.linspace(0.5, 0.98, 25)

ax = style.axes()
for label, sample, marker in (("Single cells", draws, "o"), ("Sums of 50 cells", sums, "s")):
    ranks = stats.rankdata(sample, axis=1) / (sample.shape[1] + 1)
    ax.plot(levels, act.observed_concentration(*ranks, levels)[1], marker, ms=4, label=label)
gaussian = act.tail_concentration(members["gaussian"], levels)[1]
ax.plot(levels, gaussian, color=style.GREY, label="Gaussian copula")
ax.set(title="Tail dependence does not survive addition", xlabel="Level z", ylabel="R(z)")
style.legend_below(ax)
plt.show()

# %% [markdown]
# A copula fitted to replicates will therefore tend to find no dependence in the tail, whether or not the cells have any.
#
# ### Residuals cannot see a bad year
#
# Suppose that a storm raises one origin year by half in two classes. The chain ladder just fits a higher row, and is not surprised at all. Below, two independent triangles are given the same good and bad origin years.

# %%
year_effects = np.random.default_rng(1).lognormal(0, 0.25, size=(19, 1))
exposure = 1.03 ** np.arange(19)  # the simulated triangles grow by 3% a year
stormy, yearly = {}, {}
for label, triangle in simulated.simulate_triangles(2, seed=3).items():
    stormy[label] = act.Triangle(triangle.values * year_effects)
    yearly[label] = act.chain_ladder(stormy[label]).ultimate / exposure
seen = act.screen_pairs(act.paired_samples(stormy, yearly)).iloc[0]
print(f"Tau of the residuals:     {seen['tau']:.2f}")
print(f"Tau of the yearly losses: {seen['yearly_tau']:.2f}")

# %% [markdown]
# This is the dependence that next year's SCR is most exposed to, and the residuals miss it. They measure how classes *develop* together. That is why the study uses the yearly estimate too, and why the next chapter asks people as well as data.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: copula-invert-tau
#
# For the five years worked by hand, find the Gumbel and Clayton parameters that match Kendall's tau. Then find $R(0.9)$ for that Gumbel copula. Use pencil and paper first.
# ```
#
# ```{solution-start} copula-invert-tau
# :class: dropdown
# ```
#
# Gumbel has $\theta = 1/(1 - 0.6) = 2.5$, and Clayton $\theta = 2 \times 0.6/0.4 = 3$. On the diagonal, Gumbel's copula is $C(z, z) = z^{2^{1/\theta}}$, which at 0.9 is 0.8702. So $R(0.9) = (1 - 1.8 + 0.8702)/0.1 = 0.70$.

# %%
for family in ("gumbel", "clayton"):
    fit = act.fit_copula(home, shops, family, method="tau")
    low, high = fit.intervals["theta"]
    r = act.tail_concentration(fit.copula, np.array([0.9]))[1, 0]
    print(f"{family}: theta {fit.params['theta']:.1f} ({low:.1f} to {high:.1f}), R(0.9) {r:.2f}")

# %% [markdown]
# The 90% intervals reach down to independence: five years say next to nothing.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: copula-how-many
#
# Draw samples from a Gumbel copula with a tau of 0.3. How often does it have a higher likelihood than the Gaussian and Frank copulas, with 19 pairs, with 150 and with 1,000?
# ```
#
# ```{solution-start} copula-how-many
# :class: dropdown
# ```

# %%
truth = act.Copula.from_tau("gumbel", 0.3)
for size in (19, 150, 1000):
    wins = 0
    for seed in range(40):
        x, y = truth.rvs(size, seed)
        if stats.kendalltau(x, y).statistic > 0:  # Gumbel refuses a negative sample
            fits = [act.fit_copula(x, y, family) for family in ("gumbel", "gaussian", "frank")]
            wins += max(fits, key=lambda fit: fit.loglik) is fits[0]
    print(f"{size:>5} pairs: Gumbel wins {wins} times in 40")

# %% [markdown]
# With 19 years the true family loses about two times in five. A triangle's worth of cells does much better, and is still not sure.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: copula-independent
#
# Is the implied correlation of two independent risks zero? Try two normal losses, two lognormal ones, and two with a Pareto tail. Then keep the lognormal pair, and make one of them a tenth of the size.
# ```
#
# ```{solution-start} copula-independent
# :class: dropdown
# ```

# %%
cases = {
    "Normal": (stats.norm(100, 20),) * 2,
    "Lognormal": (loss, loss),
    "Pareto, α = 1.5": (stats.pareto(1.5),) * 2,
    "Lognormal, unequal": (loss, stats.lognorm(0.4, scale=10)),
}
for label, losses in cases.items():
    one, other = map(act.Marginal.of, losses)
    rho = act.implied_correlation(
        act.scr_of_sum(one, other, act.Copula("gaussian", 0)), one.scr, other.scr
    )
    print(f"{label}: {round(rho, 2) + 0:.2f}")

# %% [markdown]
# Only for normal losses. A sum of moderately skewed losses is less skewed than its parts, so the formula overstates its SCR. With a very heavy tail, one disaster makes the bad year, and two risks offer two chances of it: the formula then understates. The implied correlation belongs to the margins and the 99.5% level as much as to the copula, and nothing holds it between −1 and 1.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: copula-process-error
#
# Two identical triangles should have identical reserves. Suppose that the bootstrap shared its cells for the past, but drew each triangle's process error independently. Predict the correlation of the two reserves from the variances with and without process error, and check by simulation.
# ```
#
# ```{solution-start} copula-process-error
# :class: dropdown
# ```
#
# Only the estimation error would be shared, so the correlation would be its share of the whole variance.

# %%
alone = {"twin": pair["class_01"]}
shared = act.bootstrap(alone, 5000, seed=1, process_error=False).reserves["twin"].to_numpy()
whole = act.bootstrap(alone, 5000, seed=1).reserves["twin"].to_numpy()
unshared = shared + np.random.default_rng(1).permutation(whole - shared)
print(
    f"Predicted {shared.var() / whole.var():.2f}, simulated {np.corrcoef(whole, unshared)[0, 1]:.2f}"
)

# %% [markdown]
# A class would appear to diversify against itself. The package draws the process error from shared cells too, and its twins correlate at exactly 1.
#
# ```{solution-end}
# ```
