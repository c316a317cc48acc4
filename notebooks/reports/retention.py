# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% tags=["parameters"]
study = None  # a retention study's path; None is the bundled, simulated one
settings = []  # KEY=VALUE overrides, as for --set
inputs = {}  # a run puts its inputs' digests here, so that a later one can say what has changed

# %%
import re

import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.display import amount, chance, estimate
from actuarial.plots import style

HEADINGS = {
    "std_gain": "SD of gain",
    "variation": "SD / gain",
    "net_claims": "Expected net claims",
    "cover_ratio": "Solvency cover",
    "meets_constraint": "Allowed",
    "family": "Tail",
}
RISKS = {
    "std_gain": "SD of gain",
    "value_at_risk": "VaR",
    "tail_value_at_risk": "TVaR",
    "ruin_probability": "Chance of ruin",
}


def risks_to_draw(retention: act.RetentionStudy) -> list[str]:
    """First the risk that the constraint bounds, so that the first figure shows who passes."""
    bounded = [name for name in retention.constraint.bounds if name != "cover_ratio"]
    names = dict.fromkeys([*bounded, retention.keys.risk.measure, "value_at_risk"])
    return [name for name in names if np.isfinite(retention.options[name]).any()]


def tidy(table: pd.DataFrame) -> pd.DataFrame:
    """Without its empty columns, and with each option's name short and on one line."""
    names = table["option"].str.replace("Unlimited ", "")
    round_amount = re.compile(r"(?<![,\d])\d{1,3}(,\d00)?(,000)+(?![,\d])")
    names = names.str.replace(
        round_amount, lambda found: style.short(float(found[0].replace(",", ""))), regex=True
    )
    return table.assign(option=names.str.replace(r"(?<!,) ", "\xa0", regex=True)).dropna(
        axis=1, how="all"
    )


# %%
opened = display.open_report(
    (act.RetentionStudy, act.LifeMarginStudy), study, settings, inputs=inputs
)
# A study of claims fills in the first sections, and a study of loans those after them.
retention = opened if isinstance(opened, act.RetentionStudy) else None
life = opened if isinstance(opened, act.LifeMarginStudy) else None
subject = "Life solvency margin and retentions" if life else "Choice of reinsurance"
display.round_estimates()
display.title(opened, f"{subject} for {opened.keys.year}")

# %% [markdown] tags=["optional", "answer"]
# ## The recommendation

# %%
if retention:
    options, account, bounds = retention.options, retention.account, retention.constraint.bounds
    display.callout(retention.advice)
    if retention.recommended:
        best, draws = retention.shortlist.iloc[0], retention.uncertainty
        figures = {
            "Its premium": best["reinsurance_premium"],
            "Expected gain": best["expected_gain"],
        }
        if draws is not None:
            figures["… 90% interval"] = " to ".join(map(estimate, draws["expected_gain"][1:]))
        if account.capital is not None:
            figures["Chance of ruin"] = chance(best["ruin_probability"])
        if draws is not None and bounds:
            figures["Models in which it meets the constraint"] = (
                f"{draws.at[0, 'meeting_share']:.0%}"
            )
        display.facts(figures)
    for risk in risks_to_draw(retention)[:1]:
        plots.efficient_frontier(options, risk, bounds.get(risk), retention.currency)
        display.figure("Each option's expected gain against its risk.")
    display.doubts(retention.doubts)

# %% [markdown] tags=["optional"]
# ## Recommended, current and gross

# %%
if retention:
    columns = [
        "choice",
        "option",
        "reinsurance_premium",
        "commission",
        "net_claims",
        "expected_gain",
        "std_gain",
    ]
    columns += [
        "variation",
        "value_at_risk",
        "tail_value_at_risk",
        "ruin_probability",
        "cover_ratio",
    ]
    level = f"{100 * retention.account.level:g}%"
    tails = {
        "value_at_risk": f"VaR of net claims, {level}",
        "tail_value_at_risk": f"TVaR of net claims, {level}",
    }
    display.table(
        retention.shortlist[columns].dropna(axis=1, how="all"),
        headings=HEADINGS | tails | {"choice": "", "option": "Cover"},
        transpose=True,
    )

# %% [markdown] tags=["optional"]
# ## How sure is the recommendation?
#
# The recommended cover is valued again on models drawn from the posterior, any of which could be the truth, and then under each single family. A layer's price moves with the model each time.

# %%
if retention and retention.uncertainty is not None and retention.by_family is not None:
    draws, by_family = retention.uncertainty, retention.by_family
    if retention.constraint.bounds:
        share = draws.at[0, "meeting_share"]
        display.verdict(
            share >= 0.9,
            f"It meets the constraint in {share:.0%} of those models.",
            f"It fails the constraint in {1 - share:.0%} of those models.",
        )
    display.table(draws.drop(columns="meeting_share"), headings=HEADINGS | {"figure": ""})
    display.table(
        by_family.drop(columns=["chosen", "cover_ratio"], errors="ignore"),
        "Under each family, best AIC first",
        headings=HEADINGS,
        highlight=by_family["chosen"] & (not retention.model.asked.averaged),
    )

# %% [markdown] tags=["optional"]
# ## Gain against risk
#
# The gain is the premium, less expenses, less the reinsurance premium, plus commission, less net claims. Ruin is a loss of more than the capital in the year. The solvency cover is the capital plus the expected gain, over the VaR less the expected net claims.
#
# An option is *efficient* when no other has a higher expected gain with no more risk, by the study's measure (risk.measure). It is *allowed* when it meets the constraint. A layer shown with no limit is unlimited.

# %%
if retention:
    options, account, bounds = retention.options, retention.account, retention.constraint.bounds
    display.text(
        f"The premium is {amount(account.premium)}, of which {100 * account.expenses:g}% goes in expenses. "
        f"A layer costs {100 * account.loading:g}% more than its expected recovery. "
        f"A quota share takes its share of the premium, and returns {100 * account.commission:g}% of that."
        + ("" if account.capital is None else f" The capital is {amount(account.capital)}.")
    )
    risks = risks_to_draw(retention)
    for risk in risks[1:]:
        plots.efficient_frontier(options, risk, bounds.get(risk), retention.currency)
        display.figure("The same options, by another measure of risk.")
    if count := int(np.isinf(options[retention.keys.risk.measure]).sum()):
        display.text(
            f"Options of infinite risk cannot be drawn: {count} of {len(options)}.", quiet=True
        )
    layers = options[options["attachment"].notna() & (options["cession"] == 0)]
    if len(retention.keys.reinsurance.tried_limits) > 1 and risks:
        left, right = style.panels(height=1.3 + 0.3 * min(layers["attachment"].nunique(), 40))
        plots.layer_grid(layers, "expected_gain", "Expected gain", left)
        plots.layer_grid(layers, risks[0], RISKS[risks[0]], right)
        display.figure("Each layer's gain and risk, by limit and attachment.")
    if "value_at_risk_error" in options:
        error = (options["value_at_risk_error"] / options["value_at_risk"]).max()
        display.text(
            "Under annual terms, net claims include any reinstatement premiums. Their mean is exact "
            f"and their risks are simulated, with a standard error of up to {error:.1%} in the VaR."
        )

# %% [markdown] tags=["optional"]
# ## The past years
#
# Amounts are as-if. A year whose claims are not all known counts only that share of its premium. The net loss ratio is over the premium that is left after paying for reinsurance.

# %%
if retention and (past := retention.past_results) is not None:
    display.text(
        f"The current programme, {retention.current}, is applied to each year at today's terms."
        if retention.current
        else "Add [current] to see the years after reinsurance too."
    )
    plots.loss_ratios(past)
    display.figure("Each past year's as-if loss ratio.")
    columns = [
        "year",
        "claims",
        "gross_loss_ratio",
        "gross_result",
        "reinsurance_premium",
        "recoveries",
        "net_loss_ratio",
        "net_result",
    ]
    display.table(past.filter(columns), headings={"reinsurance_premium": "Ceded premium"})

# %% [markdown] tags=["optional"]
# ## Frequency and severity
#
# Unless the study states a model, claims are restated at the prices of the year, and counts at its volume. Claims up to the threshold are taken as observed. Above it, the tail model averages over all the generalised Pareto tails that fit, unless the study asks for one family. The count's variance allows for the error in its rate, and for the dispersion between years.

# %%
if retention:
    model = retention.model
    headings = {
        "count": "Claims a year",
        "count_variance": "… their variance",
        "claims": "Claims used",
        "severity": "Tail" if model else "Severity",
        "cap": "Largest possible claim",
        "averaged": "Averaged over its posterior",
    }
    display.table(
        retention.tables["model"].set_axis([f"For {retention.keys.year}"]),
        headings=headings,
        transpose=True,
    )
    if model:
        plots.spliced_fit(
            model.claims,
            retention.account.model.severity,
            model.severity.threshold,
            retention.currency,
        )
        display.figure("The as-if claims against the model of their size.")
    if model and model.asked.averaged:
        plots.tail_survival(model.tail, retention.currency)
        display.figure("The largest claims against the tail model and its band.")
        plots.tail_shape(model.tail)
        display.figure("What the claims add to the prior on the shape ξ.")

# %% [markdown] tags=["optional"]
# ## IBNR and IBNER
#
# The loss over all the years used. *IBNER* is the growth of open claims, along paths made of other claims' moves. *IBNR* is the claims still to be listed, by each listed claim's own delay, with the rest of a part year. Chain ladder, and given claim histories Bornhuetter–Ferguson and Cape Cod, are shown as checks.

# %%
if retention and (development := retention.development):
    display.development(development, retention.tables["years"])
    if len(development.triangles):
        layers = development.bridge["layer"].tolist()
        display.triangles(development, retention.tables.get("moves"), layers, retention.currency)

# %% [markdown] tags=["optional", "folded"]
# ## Every option

# %%
if retention:
    columns = [
        "option",
        "reinsurance_premium",
        "expected_gain",
        "std_gain",
        "value_at_risk",
        "ruin_probability",
        "efficient",
    ]
    shown = (
        options if len(options) <= 80 else options[options["efficient"] | options["recommended"]]
    )
    display.table(
        tidy(shown[columns + ["meets_constraint"] * bool(bounds)]),
        "" if len(shown) == len(options) else "The efficient options",
        headings=HEADINGS | {"reinsurance_premium": "Its premium", "ruin_probability": "Ruin"},
        highlight=shown["recommended"],
        rows=80,
    )

# %% [markdown] tags=["optional", "folded"]
# ## Layer or quota share, at the same premium
#
# Each layer is set beside the quota share (QS) that cedes as much premium. Much of a quota share's premium comes back as commission and small claims, so it usually costs less gain, and removes less risk.

# %%
if retention and len(retention.same_premium):
    headings = {
        f"{kind}_{name}": f"{word}, {label}"
        for name, word in {
            "expected_gain": "Gain",
            "std_gain": "SD",
            "value_at_risk": "VaR",
        }.items()
        for kind, label in (("layer", "layer"), ("quota_share", "QS"))
    }
    display.table(
        tidy(retention.same_premium.drop(columns="reinsurance_premium")),
        headings=headings | {"cession": "QS"},
        rows=20,
    )

# %% [markdown] tags=["optional", "answer"]
# ## The retentions to buy

# %%
if life:
    display.callout(life.advice)
    now, pick = life.combinations.iloc[0], life.combinations.iloc[1]
    display.facts(
        {
            "Solvency cover": f"{pick['cover_ratio']:.1%}",
            "… today": f"{now['cover_ratio']:.1%}",
            "Expected cost, a year": pick["expected_cost"],
            "… cost today": now["expected_cost"],
        }
    )
    plots.cover_against_cost(life.search, life.target, life.combinations, life.currency)
    display.figure(
        f"The cover and the cost of all {life.search.cost.size:,} combinations of retentions."
    )
    display.doubts(life.doubts)

# %% [markdown] tags=["optional"]
# ## Current, recommended and no cover
#
# A treaty's expected cost is its premium less its expected recovery, and any change in it comes out of the available margin. The margin follows from the loans by rule, so it has no interval.

# %%
if life:
    headings = {
        "combination": "",
        "expected_cost": "Expected cost of the treaties, a year",
        "retained_share": "… as a share of the gross",
        "cover_ratio": "Cover",
    }
    display.table(life.combinations.drop(columns="attachments"), headings=headings, transpose=True)

# %% [markdown] tags=["optional"]
# ## The required margin
#
# One part is a rate on the provisions, net of reinsurance but at least 85% of the gross. The other is the gross margin below, times the share of the sums at risk that is kept, or 50% if that is more.

# %%
if life and life.keys.loans:
    required = life.required_margin
    display.text(
        f"The rate on provisions is {100 * required.rate:g}%."
        + (
            f" The company's other business adds {amount(required.other)}."
            if required.other
            else ""
        )
    )
    display.facts(
        {
            "Loans running": int(life.terms["loans"].sum()),
            "Lives": life.lives,
            "Spellings merged": life.data.merges,
            "Sum at risk": required.at_risk,
        }
    )
    display.table(life.terms, f"By {life.keys.loans.term} term, at {life.data.date}")

# %% [markdown] tags=["optional"]
# ## The treaties
#
# A life's loans under a treaty are added up, and the layer is applied to the total.

# %%
if life:
    headings = {
        "treaty": "",
        "expected_claims": "Expected claims, a year",
        "current_ceded": "… sum at risk ceded",
        "recommended_ceded": "… sum at risk ceded",
    }
    display.table(
        life.tables["treaties"].dropna(axis=1, how="all"), headings=headings, transpose=True
    )
    columns = [
        "option",
        "reinsurance_premium",
        "expected_gain",
        "std_gain",
        "value_at_risk",
        "current",
        "recommended",
    ]
    for name, rows in life.options.groupby("treaty", sort=False):
        display.heading(name, 3)
        marked = rows[rows["current"] | rows["recommended"] | rows["attachment"].isna()]
        display.table(marked[columns].dropna(axis=1, how="all"), headings=HEADINGS)
        if rows["expected_gain"].notna().all():
            plots.efficient_frontier(rows, life.keys.risk.measure, currency=life.currency)
            display.figure(f"{name}: each retention's expected gain against its risk.")

# %% [markdown] tags=["folded"]
# ## Data used and left out

# %%
display.inputs(opened)
if len(opened.tables.get("left_out", [])):
    display.table(
        opened.tables["left_out"].nlargest(10, "amount"),
        "The largest claims left out",
    )

# %% [markdown] tags=["optional", "folded"]
# ## Cross-check: VaR by four methods
#
# The FFT's figure is the one used. The normal approximation ignores skewness, and the Normal Power one is not reliable above a skewness of about 1. A quota share only scales the figures of no cover. The workbook has the TVaRs too.

# %%
if retention:
    methods, years = retention.methods, retention.simulated_years
    display.text(
        f"The simulation has {years:,} years, the same for every option."
        if years
        else "No years were simulated (risk.simulated_years)."
    )
    headings = {
        "value_at_risk": "FFT",
        "value_at_risk_normal": "Normal",
        "value_at_risk_normal_power": "Normal Power",
        "value_at_risk_simulated": "Simulated",
        "simulation_error": "Its error",
    }
    shown = methods[(methods["cession"] == 0) | retention.options["recommended"]]
    display.table(tidy(shown[["option", "skewness", *headings]]), headings=headings, rows=25)
    gaps = (methods["value_at_risk_simulated"] - methods["value_at_risk"]).abs()
    if gaps.notna().any():
        astray = int(
            (gaps > 4 * methods["simulation_error"] + 0.002 * methods["value_at_risk"]).sum()
        )
        display.verdict(
            not astray,
            "Every simulated VaR agrees with the FFT's, within its error.",
            f"For {astray} options, the simulated VaR is over four standard errors from the FFT's.",
        )
