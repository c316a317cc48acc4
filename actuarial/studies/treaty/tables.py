"""The evidence behind a treaty's price, as tables."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from actuarial.models.arrays import Array
from actuarial.models.compound import METHODS, Compound
from actuarial.models.layer import Layer
from actuarial.models.payoff import Payoff
from actuarial.models.selection import bootstrap_p_values
from actuarial.notices import collect_warnings, warn
from actuarial.reinsurance.claims_model import ClaimsModel
from actuarial.reinsurance.exposure import Rating
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.reinsurance.liability import LiabilityRating
from actuarial.studies.experience.tables import development_tables, years_table

if TYPE_CHECKING:
    from actuarial.studies.treaty.steps import TreatyStudy

LISTED_CLAIMS = 50_000
_SIMULATED_CLAIMS = 1_000_000
_PANJER_CLAIMS = 50
_BOOTSTRAPPED_CLAIMS = 400_000
_FEWEST_DRAWS = 39  # with fewer, hardly any p-value could be under 5%


def all_tables(study: "TreatyStudy") -> dict[str, pd.DataFrame]:
    experience, prices, left_out = study.experience, study.prices, study.data.cedant.left_out
    found = {"layers": layers_table(study)}
    if programme := study.programme:
        found |= {"programme": programme.treaties, "programme_years": programme.years}
    clauses = study.clauses
    found |= _filled(clauses=clauses.costs, sliding_scale=clauses.terms, patterns=clauses.patterns)
    found |= _filled(sliding_scale_widths=clauses.widths, grid=study.grid)
    found |= {
        "years": years_table(experience, study.data.cedant),
        "claims": claims_table(study),
        "left_out": left_out.head(LISTED_CLAIMS),
        "burning_cost": burning_cost_table(prices),
    }
    found |= development_tables(study.development, experience)
    if max(len(experience.listed), len(left_out)) > LISTED_CLAIMS:
        warn(
            "All claims are used, but they are too many to list: the tables show those that reach "
            f"a layer, and the first {LISTED_CLAIMS:,} of any left out."
        )
    if study.rating and study.data.profile is not None:
        found["exposure"] = exposure_table(study.data.profile, study)
    if model := study.model:
        found |= {"model": model_table(model), "tail": model.tail.starts}
        found |= {"frequency": frequency_table(model), "severity": study.goodness_of_fit}
        found |= {"parameters": parameters_table(model)}
    return found | _filled(annual_loss=study.annual_losses, **vars(study.sensitivity))


def layers_table(study: "TreatyStudy") -> pd.DataFrame:
    return pd.DataFrame(one.row() for one in study.prices).join(study.quotes)


def _filled(**tables: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {name: table for name, table in tables.items() if len(table)}


def claims_table(study: "TreatyStudy") -> pd.DataFrame:
    """Each claim, with what it cedes to each layer. Of a very long list, those that cede."""
    experience, claims = study.experience, study.experience.listed
    table = claims.filter(["row", "claim_id", "date", "year", "amount", "alae", "index_factor"])
    table["as_if"] = claims["latest"]
    if experience.growth:
        table = table.assign(open=claims["growth_row"] >= 0, ultimate=claims["as_if"])
    table["counts_for"] = claims["weight"]
    ceded = {}
    for number, (name, layer) in enumerate(study.layers.items(), start=1):
        seen = study.experience_of(name)
        mean = seen.by_claim(layer.ceded(seen.claims["as_if"].to_numpy(float)))
        by_number = pd.Series(mean, seen.listed["claim_number"])
        ceded[f"ceded_{number}"] = by_number.reindex(
            claims["claim_number"], fill_value=0.0
        ).to_numpy()
    table = pd.concat([table, pd.DataFrame(ceded, table.index)], axis=1)
    if len(table) > LISTED_CLAIMS:
        table = table[table[list(ceded)].any(axis=1)]
    return table.reset_index(drop=True)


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


def annual_loss_table(study: "TreatyStudy", laws: Mapping[str, Compound | None]) -> pd.DataFrame:
    """The model's recovery by every method, as a check on the FFT, which is the one used."""
    rows, seed = [], study.keys.seed
    for name, layer in study.layers.items():
        if (law := laws[name]) is None:
            continue
        with_alae = Payoff.share(1 + study.experience_of(name).alae_ratio(layer))
        years = int(np.clip(_SIMULATED_CLAIMS / law.frequency.mean, 1000, 100_000))
        hits = law.frequency.mean * law.severity.sf(layer.attachment)
        for method in METHODS:
            row = {"layer": name, "method": method}
            if method == "panjer" and hits > _PANJER_CLAIMS:
                continue
            with collect_warnings() as doubts:
                try:
                    loss = law.ceded(layer, method, years=years, seed=seed)
                except ValueError:  # an approximation that needs a moment which is infinite
                    continue
                loss = loss.through(with_alae)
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


def exposure_table(profile: pd.DataFrame, study: "TreatyStudy") -> pd.DataFrame:
    by_layer = {
        name: _bands(profile, rating, layer)
        for name, layer in study.layers.items()
        if (rating := study.rating_of(name))
    }
    return pd.concat(by_layer, names=["layer", None]).reset_index("layer").reset_index(drop=True)


def _bands(profile: pd.DataFrame, rating: Rating, layer: Layer) -> pd.DataFrame:
    shares, losses = rating.shares(layer), rating.band_losses(layer)
    if isinstance(rating, LiabilityRating):
        rows = rating.summary().set_axis(["policy_limit", "policy_attachment", "premium"], axis=1)
        return rows.assign(ceded_share=shares, loss=losses)
    bands = profile.reindex(columns=["lower", "upper", "risks"]).reset_index(drop=True)

    def by_band(values: Array) -> Array:
        """Spread risks come band by band."""
        return values.reshape(len(bands), -1).sum(axis=1)

    # A band with no premium still has an average, and a share.
    mix = np.where(rating.premiums > 0, rating.premiums, 1e-100)
    return bands.assign(
        average_sum_insured=by_band(mix) / by_band(mix / rating.sums_insured),
        premium=by_band(rating.premiums),
        ceded_share=by_band(mix * shares) / by_band(mix),
        loss=by_band(losses),
    )
