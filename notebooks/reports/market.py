# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% tags=["parameters"]
study = None  # a market study's path; None is the bundled, simulated one
settings = []  # KEY=VALUE overrides, as for --set
inputs = {}  # a run puts its inputs' digests here, so that a later one can say what has changed

# %%
import matplotlib.pyplot as plt
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

# %%
market = display.open_report(act.MarketStudy, study, settings, inputs=inputs)
fits = market.fits
display.title(market, f"Market exposure curves for {market.keys.year}")

# %% [markdown]
# ## The curves

# %%
for name, verdict in market.tables["classes"][["class", "verdict"]].itertuples(index=False):
    display.callout(f"{name}: {verdict}")
    if name in fits:
        display.bullets([*fits[name].evidence, *fits[name].doubts])
display.warnings(market.warnings)

# %% [markdown]
# ## Cedants left out

# %%
if len(left_out := market.data.left_out):
    display.table(left_out.fillna({"class": "all"}), rows=len(left_out))
else:
    display.text("Every cedant is in the pool.")

# %% [markdown] tags=["optional"]
# ## Cedants whose data needed care

# %%
steps = market.preparation.fillna({"class": "all"})
if not steps["routine"].all():
    display.table(steps.loc[~steps["routine"], ["cedant", "class", "note"]], rows=len(steps))

# %% [markdown] tags=["optional"]
# ## Programmes
#
# Each figure is a year's expected recovery, before any loading. The exposure loss uses the market's curve on the cedant's profile, with the curve's 90% interval. The burning cost and the model loss use the cedant's own claims, so they show how it differs from the market.

# %%
if len(programmes := market.programmes):
    terms = ["name", "cedant", "class", "limit", "attachment", "premium"]
    display.table(programmes[terms].drop_duplicates(), rows=len(programmes))
    prices = programmes.drop(columns=[*terms[2:], "severity"])
    if prices.groupby("name")["cedant"].nunique().max() == 1:
        prices = prices.drop(columns="cedant")
    display.table(
        prices,
        headings={"exposure_loss_low": "Low", "exposure_loss_high": "High"}
        | {"model_loss_low": "Its low", "model_loss_high": "Its high"},
        rows=len(prices),
    )

# %% [markdown] tags=["optional"]
# ## The fit
#
# The curve is the one under which exposure rating best gives the pool's burning cost, over a grid of thin layers. Both rates jump where a cedant enters. The exposure rate also drops where the attachment passes a band's average sum insured.

# %%
for name, fit in fits.items():
    display.heading(name, 3)
    main, rates = fit.main, market.result.rows("rates", name)
    curves = {
        f"Swiss Re, c = {main.single.c:.2f}": main.single.curve,
        "Best two-parameter curve": main.pair.curve,
    }
    exposure = {
        label: act.market_curves(fit.pool, fit.grid, curve, main.loss_ratio)["exposure_rate"]
        for label, curve in curves.items()
    }
    plots.market_rates(rates, market.currency, exposure)
    plt.show()
    left, right = style.panels()
    plots.market_curve(main.single, main.curve, left)
    plots.market_shapes(rates, market.currency, right)
    plt.show()
    columns = [
        "loss_ratio",
        "family",
        "c",
        "c_low",
        "c_high",
        "b",
        "g",
        "rmse",
        "second_parameter",
        "recommended",
    ]
    display.curve_table(
        market.result.rows("curves", name).sort_values("loss_ratio", kind="stable")[columns],
        "Both families at each loss ratio, with the 90% interval of c; bold is recommended",
    )
    sample = rates.iloc[:: max(len(rates) // 7, 1)]
    display.table(
        sample[["attachment", "cedants", "premium", "claims", "claims_a_year"]].assign(
            burning=1e6 * sample["burning_cost_rate"], exposed=1e6 * sample["exposure_rate"]
        ),
        "Some of the layers; the workbook's sheet of rates has them all",
        headings={"burning": "Burning cost per million", "exposed": "Exposure loss per million"},
    )

# %% [markdown] tags=["optional"]
# ## Is a second parameter worth having?
#
# A Swiss Re curve has one parameter, c. The MBBEFD family frees its b and g, which the claims can seldom tell apart.

# %%
for name, fit in fits.items():
    display.heading(name, 3)
    display.text(fit.main.second_parameter)
    plots.mbbefd_valley(fit.main.single, fit.main.pair)
    plt.show()

# %% [markdown] tags=["optional"]
# ## Other estimators and other families
#
# More parameters usually fit more closely, and neighbouring layers share their claims, so a lower error here is no proof of a better curve. Parameters on a bound mean little.

# %%
for name in fits:
    display.heading(name, 3)
    display.curve_table(
        market.result.rows("estimators", name), "c by each estimator, with its 90% interval"
    )
    display.curve_table(
        market.result.rows("families", name), "Other distributions of the destruction rate"
    )

# %% [markdown] tags=["optional"]
# ## Who moves the curve?
#
# The curve is fitted again without each cedant in turn. Claims against the rest allow for each cedant's profile and threshold; claims per 1bn of premium do not.

# %%
headings = {
    "c_without": "c without it",
    "claims_per_billion": "Claims per 1bn of premium",
    "others_claims_per_billion": "The others'",
    "relative_claims": "Claims against the rest",
    "relative_price": "Price against the rest",
}
for name, fit in fits.items():
    display.heading(name, 3)
    if fit.influence["c_without"].isna().all():
        display.text("No cedant can be left out, as the others would have nothing to fit.")
        continue
    plots.leave_one_out(fit.influence, fit.main.single)
    plt.show()
    if fit.influential.empty:
        display.text(f"No cedant moves c by more than {market.keys.influential_change:g}.")
    for number, cedant in enumerate(fit.influential["cedant"]):
        display.text(fit.diagnosis(cedant))
        if number < 4:
            left, right = style.panels()
            plots.cedant_prices(fit.pool, cedant, market.currency, left)
            plots.cedant_experience(fit.influence, cedant, right)
            plt.show()
    display.table(
        fit.influence.drop(
            columns=["c_change", "expected_claims", "p_value", "influential", "cause"]
        ),
        headings=headings,
        percent=["relative_claims", "relative_price"],
        highlight=fit.influence["influential"],
    )

# %% [markdown] tags=["optional"]
# ## Does the index suit the claims?
#
# With a sound index, neither the mean claim nor the number of claims per unit of premium has a trend left: both lie within two or three standard errors of zero.

# %%
for name, fit in fits.items():
    display.heading(name, 3)
    left, right = style.panels(height=3)
    plots.mean_claims(fit.trends, market.currency, left)
    plots.claim_frequencies(fit.trends, market.currency, right)
    plt.show()
    (size, size_error), (count, count_error) = fit.trends.size, fit.trends.frequency
    display.text(
        "There are too few years to measure a trend."
        if pd.isna(size) or pd.isna(count)
        else f"After indexing, the mean claim moves by {size:+.1%} a year (standard error {size_error:.1%}), "
        f"and the number of claims per unit of premium by {count:+.1%} ({count_error:.1%})."
    )

# %% [markdown]
# ## The pool
#
# All amounts are in the study's currency. Profiles are converted to it, and are not indexed.

# %%
keys, steps = market.keys, market.preparation.fillna({"class": "all"})
entry = {
    "exact": "A cedant's year enters a layer when its as-if threshold is at most the attachment",
    "thesis": "A cedant enters a layer when its threshold is at most 0.65 of the attachment",
}
display.bullets(
    [
        f"{entry[keys.entry_rule]} (entry_rule).",
        f"The curves are fitted by {display.label('estimator', keys.estimator)} (estimator).",
        f"The interval of c comes from {keys.resamples:,} resamples of the claims (resamples).",
    ]
)
cedants = market.data.cedants.drop(columns=["country", "latest_premium"])
display.table(
    cedants,
    headings={"premium": "As-if premium, all years", "currency": "Reports in"},
    rows=len(cedants),
)
notes = steps[steps["routine"]].groupby(["cedant", "class"])["note"].agg(" ".join).reset_index()
display.table(notes, "Currencies, years and indices", rows=len(notes))

# %% [markdown]
# ## Inputs

# %%
display.inputs(market)
