"""The evidence behind a treaty's price, as tables."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array
from actuarial.models.compound import METHODS
from actuarial.models.selection import bootstrap_p_values
from actuarial.notices import collect_warnings, warn
from actuarial.reinsurance.blend import LayerPrice
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.exposure import ExposureRating

if TYPE_CHECKING:
    from actuarial.studies.treaty.steps import TreatyStudy

LISTED_CLAIMS = 50_000
_SIMULATED_CLAIMS = 1_000_000
_PANJER_CLAIMS = 50
_BOOTSTRAPPED_CLAIMS = 400_000
_FEWEST_DRAWS = 39  # with fewer, hardly any p-value could be under 5%


def all_tables(study: "TreatyStudy") -> dict[str, pd.DataFrame]:
    experience, prices, left_out = study.experience, study.prices, study.data.cedant.left_out
    found = {"layers": pd.DataFrame(one.row() for one in prices)}
    if programme := study.programme:
        found |= {"programme": programme.treaties, "programme_years": programme.years}
    clauses = study.clauses
    found |= _filled(clauses=clauses.costs, sliding_scale=clauses.terms, patterns=clauses.patterns)
    found |= {
        "years": years_table(experience),
        "claims": claims_table(experience, prices),
        "left_out": left_out.head(LISTED_CLAIMS),
        "burning_cost": burning_cost_table(prices),
    }
    if max(len(experience.claims), len(left_out)) > LISTED_CLAIMS:
        warn(
            "All claims are used, but they are too many to list: the tables show those that reach "
            f"a layer, and the first {LISTED_CLAIMS:,} of any left out."
        )
    if study.rating and study.data.profile is not None:
        found["exposure"] = exposure_table(study.data.profile, study.rating, prices)
    if model := study.model:
        found |= {"model": model_table(model), "tail": model.tail.starts}
        found |= {"frequency": frequency_table(model), "severity": study.goodness_of_fit}
        found |= {"parameters": parameters_table(model), "annual_loss": study.annual_losses}
    return found | _filled(**vars(study.sensitivity))


def _filled(**tables: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {name: table for name, table in tables.items() if len(table)}


def years_table(experience: Experience) -> pd.DataFrame:
    claims = experience.claims
    totals = {name: experience.by_year(claims[name]) for name in ("amount", "as_if")}
    table = experience.years.assign(claims=experience.counts.astype(int), **totals)
    order = ["claims", "amount", "index_factor", "as_if", "as_if_threshold", "premium"]
    return table[[*order, "as_if_premium", "exposure", "reported_share", "volume"]].reset_index()


def claims_table(experience: Experience, layers: Sequence[LayerPrice]) -> pd.DataFrame:
    """Each claim, with what it cedes to each layer. Of a very long list, those that cede."""
    claims = experience.claims
    if len(claims) > LISTED_CLAIMS:
        claims = claims[claims["as_if"] > min(one.layer.attachment for one in layers)]
    table = claims.filter(["row", "claim_id", "date", "year", "amount", "index_factor", "as_if"])
    table = table.assign(counts_for=claims["weight"])
    ceded = {
        f"ceded_{n}": one.layer.ceded(claims["as_if"]) for n, one in enumerate(layers, start=1)
    }
    return pd.concat([table, pd.DataFrame(ceded, table.index)], axis=1).reset_index(drop=True)


def burning_cost_table(layers: Sequence[LayerPrice]) -> pd.DataFrame:
    years = {one.name: one.burning.years for one in layers}
    return pd.concat(years, names=["layer", "year"]).reset_index()


def model_table(model: ClaimsModel) -> pd.DataFrame:
    """What the model loss rests on. The count is of the claims above the threshold."""
    counts = model.compound(model.threshold).frequency
    row = {
        "severity": "tail_model" if model.asked.averaged else model.severity.family,
        "threshold": model.threshold,
        "claims": model.claims.size,
        "claims_in_tail": model.severity.losses.size,
        "count": counts.mean,
        "count_variance": counts.var(),
        "trend_rate": math.expm1(model.experience.trend.slope),
        "cap": model.cap,
        "cap_is_assumed": model.cap_is_assumed,
    }
    if model.asked.averaged:
        prior, (low, high) = model.asked.prior, model.tail.conf_int().loc["xi"]
        row |= model.tail.params | {"xi_low": low, "xi_high": high}
        row |= {"prior_shape": prior.shape, "prior_sd": prior.sd}
    return pd.DataFrame([row])


def frequency_table(model: ClaimsModel) -> pd.DataFrame:
    fit, spread = model.frequency, model.frequency.negative_binomial
    table = pd.DataFrame(
        {
            "family": ["poisson", "negative_binomial"],
            "mean": [fit.poisson.mean, spread.mean if spread else np.nan],
            "variance": [fit.poisson.mean, spread.variance if spread else np.nan],
            "loglik": [fit.loglik_poisson, fit.loglik_negative_binomial],
            "dispersion": [fit.dispersion, np.nan],
            "dispersion_p_value": [fit.dispersion_p_value, np.nan],
            "likelihood_ratio_p_value": [fit.likelihood_ratio_p_value, np.nan],
        }
    )
    return table.assign(chosen=table["family"] == fit.family)


def severity_table(model: ClaimsModel, resamples: int, seed: int) -> pd.DataFrame:
    count = model.severity.losses.size
    draws = max(min(resamples // 2, _BOOTSTRAPPED_CLAIMS // count), _FEWEST_DRAWS)
    fits = model.comparison.fits
    p_values = pd.DataFrame(
        {name: bootstrap_p_values(fit, draws, seed) for name, fit in fits.items()}
    )
    table = model.comparison.table.join(p_values.T.add_suffix("_p_value"), on="family")
    chosen = table["family"] == model.severity.family
    return table.assign(
        threshold=model.threshold, claims=count, aic_choice=table["chosen"], chosen=chosen
    )


def parameters_table(model: ClaimsModel) -> pd.DataFrame:
    rows = [
        (family, name, value, fit.standard_errors[name])
        for family, fit in model.comparison.fits.items()
        for name, value in fit.params.items()
    ]
    return pd.DataFrame(rows, columns=["family", "parameter", "estimate", "standard_error"])


def annual_loss_table(model: ClaimsModel, layers: Sequence[LayerPrice], seed: int) -> pd.DataFrame:
    """The model's recovery by every method, as a check on the FFT, which is the one used."""
    rows = []
    for one in layers:
        law = model.compound(one.layer.attachment)
        years = int(np.clip(_SIMULATED_CLAIMS / law.frequency.mean, 1000, 100_000))
        hits = law.frequency.mean * law.severity.sf(one.layer.attachment)
        for method in METHODS:
            row = {"layer": one.name, "method": method}
            if method == "panjer" and hits > _PANJER_CLAIMS:
                continue
            with collect_warnings() as doubts:
                try:
                    loss = law.ceded(one.layer, method, years=years, seed=seed)
                except ValueError:  # an approximation that needs a moment which is infinite
                    continue
                figures = {
                    "mean": loss.mean(),
                    "std": loss.std(),
                    "value_at_risk": loss.value_at_risk(0.995),
                    "tail_value_at_risk": loss.tail_value_at_risk(0.99),
                    "standard_error": loss.standard_error or np.nan,
                }
            if method == "fft":
                exact = figures
            gaps = (abs(figures[k] - exact[k]) > 0.02 * exact[k] for k in ("mean", "value_at_risk"))
            rows.append(row | figures | {"reliable": not doubts and not any(gaps)})
    return pd.DataFrame(rows)


def exposure_table(
    profile: pd.DataFrame, rating: ExposureRating, layers: Sequence[LayerPrice]
) -> pd.DataFrame:
    bands = profile.reindex(columns=["lower", "upper", "risks"]).reset_index(drop=True)

    def by_band(values: Array) -> Array:
        """Spread risks come band by band."""
        return values.reshape(len(bands), -1).sum(axis=1)

    premiums = by_band(rating.premiums)
    # A band with no premium still has an average, and a share.
    mix = np.where(rating.premiums > 0, rating.premiums, 1e-100)
    sums = by_band(mix) / by_band(mix / rating.sums_insured)
    bands = bands.assign(average_sum_insured=sums, premium=premiums)
    by_layer = {
        one.name: bands.assign(
            ceded_share=by_band(mix * rating.shares(one.layer)) / by_band(mix),
            loss=by_band(rating.band_losses(one.layer)),
        )
        for one in layers
    }
    return pd.concat(by_layer, names=["layer", None]).reset_index("layer").reset_index(drop=True)
