# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% tags=["parameters"]
study = None  # a treaty study's path; None is the bundled, simulated one
settings = []  # KEY=VALUE overrides, as for --set
inputs = {}  # a run puts its inputs' digests here, so that a later one can say what has changed

# %%
import numpy as np

import actuarial as act
from actuarial import display, plots
from actuarial.display import amount, estimate
from actuarial.plots import style

# %%
treaty = display.open_report(act.TreatyStudy, study, settings, inputs=inputs)
currency, years = treaty.currency, treaty.experience.years.index
drawn = treaty.prices[:8]  # a long list of layers is drawn in part, and tabled in full
names = [one.name for one in drawn]


def show_layers(headings: dict[str, str]) -> None:
    """Layers across the page, five at a time, without the lines that none of them has."""
    shown = treaty.tables["layers"].filter(["name", *headings]).dropna(axis=1, how="all")
    optional = [
        "discount",
        "to_minimum",
        "alae_ratio",
        "risk_load",
        "expenses",
        "reinstatement_premium",
        "exhaust_probability",
        "model_weight",
        "exposure_weight",
    ]
    shown = shown.drop(
        columns=[name for name in optional if name in shown and not shown[name].any()]
    )
    for first in range(0, len(shown), 5):
        display.table(shown[first : first + 5], headings={"name": "", **headings}, transpose=True)


basis = f"on the years {years[0]} to {years[-1]}" if len(years) else "with no past claims"
as_at = f", as at {treaty.as_at}" if treaty.as_at else ""
display.round_estimates()
display.title(treaty, f"Excess-of-loss treaty for {treaty.keys.year}, {basis}{as_at}")

# %% [markdown] tags=["answer"]
# ## The price

# %%
prices, model, layers = treaty.prices, treaty.model, treaty.tables["layers"]
answer = []
if all(one.price for one in prices):
    total, subject = layers["premium"].sum(), treaty.experience.estimate
    rate = (
        f", or {total / subject:.2%} of the subject premium of {amount(subject)}" if subject else ""
    )
    answer.append(f"The deposit premium comes to {estimate(total)}{rate}.")
if model:
    tail = f"a tail of shape ξ = {model.tail.params['xi']:.2f}"
    if not model.asked.averaged:
        tail = f"a {display.label('family', model.severity.family)} tail"
    answer.append(
        f"It rests on {len(treaty.experience.listed):,} claims, with {tail} fitted to the "
        f"{model.severity.losses.size:,} above {amount(model.threshold)}."
    )
if floored := [one.name for one in prices if one.price and one.price.to_minimum]:
    answer.append(
        f"The minimum rate on line, {treaty.keys.price.minimum_rate_on_line:.2%}, sets the premium of: {'; '.join(floored)}."
    )
if answer:
    display.callout(" ".join(answer))
headings = {
    "name": "Layer",
    "limit": "Limit",
    "attachment": "Attachment",
    "selected_loss": "Expected loss",
    "selected_loss_low": "90%: from",
    "selected_loss_high": "to",
    "premium": "Deposit premium",
    "expected_total_premium": "Expected total premium",
    "rate_on_line": "Rate on line",
    "quote_to_technical": "Quote / deposit",
}
shown = layers.filter(list(headings)).dropna(axis=1, how="all")
if not layers["reinstatement_premium"].any():
    shown = shown.drop(columns="expected_total_premium", errors="ignore")
display.table(shown, headings=headings, rows=len(shown))
if "expected_total_premium" in shown:
    display.text("The total premium adds the reinstatement premiums that are expected.", quiet=True)
if len(treaty.experience.claims):
    plots.tower(treaty.experience, {one.name: one.layer for one in drawn}, currency)
    display.figure("Each layer's band, over the past claims at today's prices.")
else:
    plots.price_views(layers.head(16), currency)
    display.figure("Each layer's expected loss, with its interval.")
display.doubts(treaty.doubts)

# %% [markdown]
# ## Experience, model and exposure
#
# The *burning cost* is what the layer would have paid on past claims, at today's prices. The *model loss* comes from distributions fitted to the number and size of those claims. The *exposure loss* comes from the risk profile and a curve, and uses no claims. All are expected losses for one year, after the annual terms. The *selected loss* blends them.

# %%
display.bullets(f"{one.name}: {one.layer}." for one in prices if one.name != str(one.layer))
show_layers(
    {
        "burning_cost": "Burning cost",
        "model_loss": "Model loss",
        "model_loss_low": "… 90% interval, from",
        "model_loss_high": "… to",
        "exposure_loss": "Exposure loss",
        "selected_loss": "Selected loss",
        "premium_rate": "Deposit, as a rate on subject premium",
    }
)
if len(treaty.experience.claims):
    plots.price_views(layers.head(16), currency)
    display.figure("Each layer by experience, model and exposure, and the loss that is selected.")

# %% [markdown] tags=["optional"]
# ### The quote
#
# What the reinsurer can expect at each rate, on the selected loss. The loss ratio is undiscounted, and counts reinstatement premiums. The profit and the chance of a loss are after expenses and any discounting, and before the risk load.

# %%
if len(treaty.quotes):
    show_layers(
        {
            "quoted_rate": "Quoted rate on subject premium",
            "quoted_premium": "… premium",
            "quoted_loss_ratio": "… expected loss ratio",
            "quoted_profit": "… expected profit",
            "quoted_loss_probability": "… chance of a loss",
            "quote_to_technical": "… over the deposit premium",
            "expiring_rate": "Expiring rate on subject premium",
            "expiring_premium": "… premium",
            "expiring_loss_ratio": "… expected loss ratio",
            "expiring_profit": "… expected profit",
            "expiring_loss_probability": "… chance of a loss",
            "expiring_to_technical": "… over the deposit premium",
            "rate_change": "Change in rate",
        }
    )

# %% [markdown]
# ### From expected loss to premium
#
# The estimates are blended before the annual terms. With n hits expected over the years used, experience gets √n/(√n + √5) against exposure, or n/(n + 5) if there is no model. Within experience, the burning cost gets n/(n + 20) against the model. A stated model is an assumption, like the profile: the two share 5/(n + 5) equally. An estimate that is nil keeps its weight. The model's count is then scaled to the blend, and the annual terms are applied once. Weights that the study gives apply instead to the estimates as they are shown above. The workbook *pricing.xlsx* has these steps as live formulas.

# %%
terms = treaty.keys.price
basis = {
    "mean": "the selected loss",
    "std": "the standard deviation",
    "capital": f"the {terms.capital_level:.1%} VaR less the mean",
    "tvar": f"the {terms.capital_level:.1%} TVaR less the mean",
}[terms.load_basis]
display.text(
    f"The risk load is {100 * terms.load:g}% of {basis}, and expenses are {100 * terms.expenses:g}% of all premiums."
)
if terms.interest:
    display.text(
        f"At {100 * terms.interest:g}% a year, by the payment pattern, the loss and its risk load are multiplied by "
        f"{prices[0].loading.discount:.3f}. Reinstatement premiums are not discounted."
    )
weights = {
    "expected_hits": "Hits expected over the years used",
    "burning_cost_weight": "Weight on burning cost",
    "model_weight": "Weight on model",
    "exposure_weight": "Weight on exposure",
}
if any(one.layer.has_annual_terms for one in prices):
    weights = {
        "burning_cost_before_terms": "Burning cost, before annual terms",
        "model_loss_before_terms": "Model loss, before annual terms",
        "exposure_loss_before_terms": "Exposure loss, before annual terms",
        **weights,
        "selected_before_terms": "Blend, before annual terms",
    }
show_layers(
    {
        **weights,
        "selected_loss": "Selected loss",
        "alae_ratio": "… which has pro rata ALAE of",
        "discount": "less discount",
        "risk_load": "plus risk load",
        "to_minimum": "plus, to reach the minimum rate on line",
        "expenses": "plus expenses",
        "reinstatement_premium": "less expected reinstatement premium",
        "premium": "Deposit premium",
        "payback": "Payback, in years",
        "std_loss": "Standard deviation of the recovery",
        "attach_probability": "Chance of a recovery in the year",
        "full_limit_probability": "Chance of a claim through the top",
        "exhaust_probability": "Chance of exhausting the annual limit",
    }
)

# %% [markdown] tags=["optional"]
# ## Other limits and attachments
#
# Each is priced as the layers above are, with no annual terms. The workbook's *grid* sheet has every view and interval.

# %%
if len(grid := treaty.grid):
    rates = grid["premium_rate"].notna().any()
    left, right = style.panels(height=1.3 + 0.3 * grid["attachment"].nunique())
    for ax, column, title in (
        (left, "burning_cost", "Burning cost"),
        (right, "premium", "Premium"),
    ):
        if grid[column].notna().any():
            plots.layer_grid(grid, column + "_rate" * bool(rates), title, ax)
    display.figure(
        "By limit and attachment" + ", as rates on the subject premium" * bool(rates) + "."
    )

# %% [markdown] tags=["optional"]
# ## The programme
#
# The treaties apply in this order, each to the net of those before it. The expected cost is the cedant's: the premium, with any reinstatements, less the commission and the selected loss. Everywhere else in this report, claims, premiums and the profile are as the layers see them: net of any treaty before them.

# %%
if programme := treaty.programme:
    table = programme.treaties
    display.bullets(
        f"{row.name}: {row.terms}." for row in table.itertuples() if row.name != row.terms
    )
    shown = table.drop(columns=["type", "terms"]).dropna(axis=1, how="all")
    headings = {"name": "", "standard_error": "… its simulation error", "basis": "… from"}
    headings |= {
        "selected_loss_low": "Selected loss: 90% interval, from",
        "selected_loss_high": "… to",
    }
    for first in range(0, len(shown), 4):
        display.table(shown[first : first + 4], headings=headings, transpose=True)
    if len(programme.years):
        plots.who_pays_by_year(programme.years, treaty.currency)
        display.figure("Who would have paid each past year's claims.")

# %% [markdown] tags=["optional"]
# ## Clauses
#
# Each clause is valued by itself, and none is in the deposit premium above. The cost is the reinsurer's, for one year; a negative cost is a saving. The last column is the deposit premium that would allow for that clause alone. An index clause's cost is the change in recoveries; its premium also allows for what a wider limit does to the risk load and to reinstatement premiums.

# %%
if len(treaty.clauses.costs):
    display.table(treaty.clauses.costs, headings={"cost_share": "Share of premium"})

# %% [markdown] tags=["optional"]
# ## Sliding scale (swing rate)
#
# The premium follows the losses reported so far, grossed up for expenses, between a minimum and a maximum. A bound is fair when the expected present value of the payments equals the equivalent fixed premium. That premium is discounted to the settlement of claims, at the scale's own rate of interest.

# %%
headings = {
    "layer": "",
    "solved": "Bound solved for",
    "expenses_share": "Expenses",
    "settlement": "Mean years to settlement",
    "fluctuation_loading": "Load, in standard deviations",
    "fixed_premium": "Equivalent fixed premium",
    "expected_premium": "Expected final premium",
    "present_value": "Its expected present value",
    "cost": "Cost to the reinsurer, against fixed",
    "minimum_probability": "Chance of ending at the minimum",
    "maximum_probability": "Chance of ending at the maximum",
}
scales = treaty.clauses.terms
for first in range(0, len(scales), 5):
    display.table(scales[first : first + 5], headings=headings, transpose=True)
if not all(valued.scale for valued in treaty.clauses.scales):
    display.text("Where a bound is missing, none is fair. The warnings say what would work.")
for valued in treaty.clauses.scales[:8]:
    if valued.scale:
        ax = plots.scale_against_loss(
            valued.scale, valued.loss, valued.fixed_premium, treaty.currency
        )
        ax.set_title(style.clipped(valued.layer))
        display.figure(
            "The final premium for each annual loss, beside the fixed premium of equal value."
        )

# %% [markdown] tags=["optional"]
# ### How wide must the scale be?
#
# The fair maximum, with the minimum kept at its share of the fixed premium. That premium is taken with no fluctuation loading, and with one of *k* standard deviations. A gap means that no maximum is fair.

# %%
widths = treaty.clauses.widths
for name, rows in list(widths.groupby("layer", sort=False))[:8] if len(widths) else ():
    by_count, by_rate = (rows[rows["varied"] == what] for what in ("count", "interest"))
    for ax, (k, part) in zip(style.panels(), by_count.groupby("fluctuation_loading"), strict=True):
        plots.width_against_count(part.set_index("count"), f"k = {k:.2g}", ax)
    display.figure(
        f"{name}, were it hit more or less often. It expects {by_rate['count'].iloc[0]:.2g} claims a year."
    )
    table = by_rate.pivot(
        index="interest_rate", columns="fluctuation_loading", values=["over_minimum", "over_fixed"]
    )
    words = {"over_minimum": "Maximum / minimum", "over_fixed": "Maximum / fixed"}
    table.columns = [f"{words[ratio]}, k = {k:.2g}" for ratio, k in table.columns]
    display.table(table, f"{name}, by rate of interest")

# %% [markdown] tags=["optional"]
# ## Burning cost by year
#
# The layer is applied to each as-if claim. Without annual terms, the burning cost is all that the years cede over all their volume, at the share of the layer's loss that each has had time to show, and claim-free years count. With them, each year is first given the mean and the variance of the priced year, and the terms are applied to that. The workbook's *claims* and *burning_cost* sheets have every step.

# %%
if len(years):
    show_layers(
        {
            "hits": "Claims that reach the layer",
            "unreached_share": "Share of the limit never reached",
            "burning_cost_rate": "Burning cost rate",
            "mean_yearly_rate": "Plain mean of the yearly rates",
            "burning_cost": "Burning cost",
        }
    )
    recoveries = treaty.tables["burning_cost"].pivot(
        index="year", columns="layer", values="recovery"
    )
    display.table(
        recoveries[names].set_axis(range(len(names)), axis=1),
        "As-if recovery, at each year's own size",
        headings=dict(enumerate(names)),
    )
    for one in drawn:
        if one.burning.hits:
            plots.burning_cost_by_year(one.burning, one.name, currency)
            display.figure(f"{one.name}: what each past year would cost today.")

# %% [markdown]
# ## Frequency and severity
#
# In a fitted model the largest claims are modelled, and the others stand as observed. Nothing here depends on the layers.

# %%
asked = treaty.keys.model
if stated := treaty.keys.stated_model:
    parameters = ", ".join(f"{name} = {amount(value)}" for name, value in stated.parameters.items())
    display.text(
        f"The study states the model: {stated.count:g} claims a year, with a variance of {stated.count_variance or stated.count:g}, "
        f"and {display.label('family', stated.severity)} sizes ({parameters}). It is an assumption, which the selected loss's interval allows to be out by about 45%."
    )
elif model is None:
    display.text("No model was fitted: there are too few claims.")
else:
    fit = model.severity
    why = "the default (model.threshold)" if asked.threshold is None else "as the study asks"
    cap = (
        f"Claims are capped at {estimate(model.cap) if model.cap_is_assumed else amount(model.cap)}"
        if model.cap < float("inf")
        else "Claims have no cap"
    )
    display.text(
        f"The model is fitted to the {fit.losses.size:,} as-if claims above {amount(fit.threshold)}, {why}, "
        f"of which {fit.censored.sum()} are censored. {cap}"
        + (", as no largest possible claim is given (model.cap)." if model.cap_is_assumed else ".")
    )

# %% [markdown] tags=["optional"]
# ### Does the model fit the layers?
#
# The claims that reached each layer, against the number that the model expects over the same years.

# %%
if model and len(years):
    hits = layers.head(len(drawn))[["name", "hits", "expected_hits"]]
    display.table(hits, headings={"name": "Layer", "hits": "Seen", "expected_hits": "Expected"})
    counts = [(act.Poisson(max(mean, 1e-9)), seen) for _, seen, mean in hits.to_numpy()]
    tails = np.array([min(law.cdf(seen), law.sf(seen - 1)) for law, seen in counts])
    display.p_value_verdict(
        min(2 * len(tails) * tails.min(), 1),
        "Chance explains the differences",
        f"The claims that reached {names[tails.argmin()]} are too many or too few for the model",
    )

# %% [markdown] tags=["optional"]
# ### The tail model
#
# These claims cannot tell one heavy tail from another, so the model averages over all the generalised Pareto tails that fit them. The shape ξ sets the price of high layers. Where its posterior is much like its prior, the claims have said little, and the prior (model.prior) matters.

# %%
if model and model.asked.averaged:
    tail = model.tail
    low, high = tail.conf_int().loc["xi"]
    display.text(
        f"The shape is {tail.params['xi']:.2f}, with a 90% interval from {low:.2f} to {high:.2f}. "
        f"Its prior has the mean {tail.prior.shape:.2f} and the standard deviation {tail.prior.sd:g}."
    )
    plots.tail_survival(tail, currency)
    display.figure("The claims against the tail model and its band.")
    plots.tail_shape(tail)
    display.figure("What the claims add to the prior on the shape ξ.")
    if len(tail.starts) > 1:
        display.text(
            "The widest tail fits less than well, so shorter ones take some of its weight."
        )
        display.table(tail.starts, "Where the tail may start")

# %% [markdown] tags=["optional"]
# ### Number of claims
#
# The table tests whether the yearly counts vary more than Poisson's would. Counts that vary no more have no negative binomial fit.

# %%
if model:
    counts, tests = model.compound(model.threshold).frequency, treaty.tables["frequency"]
    if asked.frequency != "auto":
        rule = "The study fixes the distribution."
    elif model.asked.averaged:
        rule = "That allows for the error in the rate, and for any dispersion between years, whatever the tests say."
    else:
        rule = "The negative binomial is used only if both tests reject Poisson at 5%."
    display.text(
        f"{counts.mean:,.1f} claims above the threshold are expected in {treaty.keys.year}, "
        f"with a variance of {counts.var():,.1f}. {rule}"
    )
    display.table(tests.dropna(subset="mean"), headings={"chosen": "Tests' choice"})
    plots.counts_by_year(model.frequency, list(years))
    display.figure("Each year's number of claims, against what its size leads us to expect.")
    display.p_value_verdict(
        model.frequency.dispersion_p_value,
        "The counts vary no more than Poisson's would",
        "The counts vary more than Poisson's would",
    )

# %% [markdown]
# ## Exposure rating
#
# Exposure rating spreads each band's expected loss by a curve, or each policy limit's by increased limit factors. Each layer's column is the share of a band's expected loss that falls in it, before the annual terms.

# %%
if rating := treaty.rating:
    given = treaty.keys.profile
    display.text(
        f"{rating.curve}, at a loss ratio of {rating.loss_ratio:.0%}."
        + " It is applied to the EMLs, which stand in for the sums insured here."
        * (given.basis == "eml")
        + " Each band's risks are spread between its ends." * (given.bands == "spread")
    )
    exposure = treaty.tables["exposure"]
    bands = exposure[exposure["layer"] == names[0]].drop(columns=["layer", "ceded_share", "loss"])
    in_layers = {
        f"layer_{n}_share": exposure.loc[exposure["layer"] == name, "ceded_share"].to_numpy()
        for n, name in enumerate(names)
    }
    display.table(
        bands.dropna(axis=1, how="all").assign(**in_layers),
        headings=dict(zip(in_layers, names, strict=True)),
    )
    plots.loss_by_band(exposure[exposure["layer"].isin(names)], currency)
    display.figure("Which bands each layer's exposure loss comes from.")
else:
    display.text(
        "The study has no risk profile. Add [profile] for a view that does not depend on past claims."
    )

# %% [markdown] tags=["optional"]
# ## IBNR and IBNER
#
# Each layer's loss over all the years used, before annual terms. *IBNER* is the growth of open claims. *IBNR* is the claims still to be listed, with the rest of a part year: each listed claim stands for the years that are too young to have shown one with its delay. Chain ladder on the counts is shown as a check on that.

# %%
if development := treaty.development:
    display.development(development, treaty.tables["years"])
    for name in names if len(development.triangles) else ():  # or the table says it all
        if development.bridge.set_index("layer").loc[name, "ultimate"]:
            plots.bridge_to_ultimate(development, name, currency)
            display.figure(f"{name}: from the reported loss to the ultimate.")

# %% [markdown] tags=["optional"]
# ### Each layer's triangle
#
# The price carries each open claim to its ultimate along paths made of other claims' moves, since it is their spread that reaches a high layer. The three usual methods work on the layer's own as-if triangle, and are shown as a check. Each year's last figure is at the valuation date, and gives no factor if that cuts its age short. Chain ladder has no answer for a year at an age where the triangle is still empty.

# %%
if development and len(development.triangles):
    display.triangles(development, treaty.tables.get("moves"), names, currency)

# %% [markdown] tags=["optional"]
# ## Sensitivity
#
# How each layer's loss moves with choices that the data cannot settle. The spread across families is the risk in choosing one. Extra inflation is applied to claims only. The workbook has the amounts.

# %%
moves = treaty.sensitivity
if len(moves.by_inflation):
    plots.loss_sensitivity(moves, names, model.severity.threshold if model else None, currency)
    display.figure("Each layer's loss under other choices, as a share of the one that is used.")

# %% [markdown] tags=["optional", "folded"]
# ## As-if claims and on-level premiums
#
# Each amount is multiplied by the index of the priced year over the index of its own year. The reporting threshold inflates too: below the highest as-if threshold, some years' claims are missing, and those of the other years stand in for them. A year's volume is its size over the priced year's, by exposure or else by as-if premium, times its share of claims known. Premiums are for whole years, and as-if they are at the priced year's rates.

# %%
by_year = treaty.tables["years"].dropna(axis=1, how="all")
if len(years):
    display.table(
        by_year.drop(columns=["ultimate", "reported_share", "chain_ladder_share"], errors="ignore"),
        headings={"amount": "As reported"},
    )
if len(treaty.experience.claims):
    plots.as_if_claims(treaty.experience, [one.layer for one in drawn], currency)
    display.figure("The claims as reported and as-if, with the reporting threshold.")
    largest = (
        treaty.tables["claims"]
        .nlargest(10, "as_if")
        .drop(columns=["row", "date", "counts_for", "open"], errors="ignore")
    )
    ceded = {f"ceded_{n}": f"To {name}" for n, name in enumerate(treaty.layers, start=1)}
    display.table(largest.drop(columns=list(ceded)[4:]), "The largest claims", headings=ceded)

# %% [markdown] tags=["optional", "folded"]
# ## Reporting and payment patterns
#
# The cumulative share of a year's losses that has been reported, or paid.

# %%
if len(patterns := treaty.clauses.patterns):
    sources = patterns.drop_duplicates("pattern")
    display.bullets(f"{row.pattern.capitalize()}: {row.source}." for row in sources.itertuples())
    shares = patterns.pivot(index="development_year", columns="pattern", values="cumulative_share")
    display.table(
        shares[sources["pattern"]].fillna(1.0).reset_index(),
        headings={"development_year": "By the end of year"},
        percent=list(shares),
        transpose=True,
    )

# %% [markdown] tags=["folded"]
# ## Data used and left out

# %%
display.inputs(treaty)
if len(left_out := treaty.tables["left_out"]):
    display.table(left_out.nlargest(10, "amount"), "The largest claims left out")

# %% [markdown] tags=["optional", "folded"]
# ## Cross-check: seven severity distributions
#
# Each is fitted to the same claims. Smaller is better for AIC, BIC, the three distances and the rank score. The p-value is Anderson–Darling's, by parametric bootstrap. A fit on its boundary suits the claims poorly. The one in bold has the fewest parameters within 2 of the best AIC.

# %%
if model:
    fit, ranked = model.severity, treaty.goodness_of_fit.sort_values("aic")
    parameters = ", ".join(f"{name} = {estimate(value)}" for name, value in fit.params.items())
    display.text(
        "They are for comparison: the price averages over generalised Pareto tails."
        if model.asked.averaged
        else f"The {display.label('family', fit.family)} distribution is used, as the study asks "
        f"({parameters}; {asked.start}, by {asked.method}). The intervals are still the tail model's."
    )
    columns = [
        "family",
        "status",
        "loglik",
        "aic",
        "bic",
        "ks",
        "cvm",
        "ad",
        "ad_p_value",
        "rank_score",
    ]
    display.table(
        ranked[columns], headings={"ad_p_value": "p-value"}, highlight=ranked["aic_choice"]
    )
    rejected = [
        display.label("family", one) for one in ranked["family"][ranked["ad_p_value"] < 0.05]
    ]
    if rejected:
        display.text(f"The claims reject, at 5%: {', '.join(rejected)}.")
    display.p_value_verdict(
        ranked.loc[ranked["chosen"], "ad_p_value"].iloc[0],
        f"They do not reject the {display.label('family', fit.family)}, on which the price stands",
        f"They reject the {display.label('family', fit.family)}, on which the price stands",
    )
    plots.severity_survival(model.comparison.fits, currency)
    display.figure("The claims against each fitted family.")
    if not model.asked.averaged:
        plots.severity_qq(fit, currency, style.axes(height=3.2))
        display.figure("The claims against the quantiles of the family that is used.")

# %% [markdown] tags=["optional"]
# ### Each layer under each of them

# %%
if model:
    losses = moves.by_family.pivot(index="family", columns="layer", values="model_loss")
    order = treaty.goodness_of_fit.sort_values("aic")["family"]
    losses = losses.loc[[family for family in order if family in losses.index], names]
    display.table(
        losses.set_axis(range(len(names)), axis=1),
        "Model loss under every family, best AIC first",
        headings=dict(enumerate(names)),
        highlight=(losses.index == model.severity.family) & (not model.asked.averaged),
    )
    plots.distance_by_threshold(moves.ks_by_threshold, currency)
    display.figure("How closely each family fits, at each threshold.")

# %% [markdown] tags=["optional", "folded"]
# ## Cross-check: the aggregate loss by five methods
#
# Each layer's yearly recovery under the model. The FFT gives the model loss, and the other methods check it. A method is marked as unreliable where the loss is too skewed for it, or its mean or VaR is over 2% from the FFT's.

# %%
if len(treaty.annual_losses):
    curves = {name: loss for name in names if (loss := treaty.modelled_recovery(name))}
    plots.exceedance(curves, currency, "Each layer's annual recovery")
    display.figure("The chance that each layer's recovery in a year passes an amount.")
    headings = {
        "value_at_risk": "VaR 99.5%",
        "tail_value_at_risk": "TVaR 99%",
        "standard_error": "Error of the mean",
    }
    for name in curves:
        rows = treaty.annual_losses[treaty.annual_losses["layer"] == name].drop(columns="layer")
        rows["method"] = [display.label("method", method) for method in rows["method"]]
        display.table(rows, name, headings=headings)
    checks = treaty.annual_losses.query("method in ['panjer', 'simulation']")
    astray = checks[~checks["reliable"]]["layer"].unique()
    display.verdict(
        not len(astray),
        "Panjer's recursion, where it is run, and simulation agree with the FFT to 2%.",
        f"Panjer's recursion or simulation is over 2% from the FFT for: {'; '.join(astray)}. A simulated VaR is often that far out by chance.",
    )
