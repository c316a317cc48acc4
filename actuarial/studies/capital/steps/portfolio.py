"""From the modelled classes to the portfolio's SCR."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.capital import standard_formula
from actuarial.capital.aggregation import aggregate_scr, scr_interval, simulate_scr
from actuarial.capital.class_model import ClassModel
from actuarial.capital.correlation import impossibility, nearest_correlation
from actuarial.capital.drivers import METHODS, driver_correlation
from actuarial.capital.final_matrix import (
    CorrelationOverride,
    FinalMatrix,
    correlation_matrix,
    final_matrix,
)
from actuarial.notices import warn
from actuarial.studies.capital.read.dependence import DependenceData
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.studies.capital.schema.dependence import DependenceSection
from actuarial.studies.capital.steps.copulas import JoinedClass, JoinedPairs, name_pairs
from actuarial.summaries import Summarised
from actuarial.wording import amount

_FORMULA_FALLS_SHORT = 0.05


@dataclass(frozen=True, eq=False)
class Portfolio(Summarised):
    """The classes together.

    Attributes
    ----------
    classes, pairs
        Each class's whole loss, and the dependence measured between them.
    final, matrices
        The final matrix with its reasons, and every matrix by name.
    totals, comparisons, standard_formula
        The SCR under each matrix; by other methods; and the standard formula's segments.
    segments, scores
        Each class's standard-formula segment, and the drivers' scores if there are any.
    """

    classes: dict[str, JoinedClass]
    pairs: JoinedPairs
    final: FinalMatrix
    matrices: dict[str, pd.DataFrame]
    totals: pd.DataFrame
    comparisons: pd.DataFrame
    standard_formula: pd.DataFrame
    segments: dict[str, int]
    scores: pd.DataFrame | None

    def summary(self) -> pd.DataFrame:
        """The SCR under each matrix, with its interval."""
        return self.totals.set_index("matrix")

    @property
    def scr(self) -> dict[str, float]:
        """Each class's SCR, attritional and large together."""
        return {name: joined.scr for name, joined in self.classes.items()}

    @property
    def scr_interval(self) -> dict[str, tuple[float, float]]:
        """An approximate 90% interval for each, which holds its copula fixed."""
        return {name: joined.interval for name, joined in self.classes.items()}


def aggregate(
    study: CapitalKeys,
    models: Mapping[str, ClassModel],
    classes: dict[str, JoinedClass],
    pairs: JoinedPairs,
    data: DependenceData,
) -> Portfolio:
    """Decide the final matrix, and add the classes up under it and under the others."""
    keys, names = study.dependence, list(models)
    scores, supplied = data.for_classes(names)
    segments = {name: one.segment or standard_formula.MISCELLANEOUS for name, one in models.items()}
    floor = -1.0 if keys.negative_credit else 0.0
    implied = {pair: min(max(link.correlation, floor), 1.0) for pair, link in pairs.links.items()}
    final = final_matrix(segments, scores, implied, _overrides(keys, names), keys.tolerance)
    matrices = {"final": final.matrix, "standard": standard_formula.standard_correlation(segments)}
    matrices["standard_bis"] = standard_formula.standard_correlation(segments, standard_formula.BIS)
    if scores is not None:
        matrices |= {name: driver_correlation(scores, name).clip(lower=floor) for name in METHODS}
    matrices["copula"] = correlation_matrix(names, implied)
    if supplied is not None:
        matrices["supplied"] = supplied
    matrices["independent"] = correlation_matrix(names, {})
    matrices["undiversified"] = pd.DataFrame(1.0, index=names, columns=names)

    totals = _totals(classes, matrices)
    totals.loc[0, "repaired"] = bool(impossibility(final.chosen))
    charges, standard = _standard_formula(keys, models, segments)
    comparisons = _comparisons(study, classes, final.matrix, totals.at[0, "scr"], standard)
    _warn_where_data_say_more(keys, final, pairs)
    return Portfolio(
        classes, pairs, final, matrices, totals, comparisons, charges, segments, scores
    )


def _overrides(keys: DependenceSection, names: list[str]) -> list[CorrelationOverride]:
    """Those between classes that were modelled; the rest have no cell to set."""
    return [
        CorrelationOverride((item.classes[0], item.classes[1]), item.correlation, item.reason)
        for item in keys.overrides
        if set(item.classes) <= set(names)
    ]


def _standard_formula(
    keys: DependenceSection, models: Mapping[str, ClassModel], segments: Mapping[str, int]
) -> tuple[pd.DataFrame, float]:
    premiums = pd.Series({name: model.premium for name, model in models.items()}, dtype=float)
    lacking = premiums.index[~(premiums >= 0)]
    if len(lacking):
        if len(lacking) < len(premiums):
            warn(
                "The standard formula is not computed, because the exposures give no premium for "
                f"{', '.join(lacking)} in the year being modelled."
            )
        return standard_formula.segment_charges({}), np.nan
    volumes = premiums.groupby(segments).sum().to_dict()
    relieved = keys.non_proportional_segments
    charges = standard_formula.segment_charges(volumes, relieved)
    return charges, standard_formula.standard_premium_risk(volumes, relieved)


def _comparisons(
    study: CapitalKeys,
    classes: Mapping[str, JoinedClass],
    matrix: pd.DataFrame,
    total: float,
    standard: float,
) -> pd.DataFrame:
    keys = study.dependence
    losses = {name: joined.loss for name, joined in classes.items()}
    rows = {"final": (total, np.nan), "standard_formula": (standard, np.nan)}
    if len(classes) > 1:
        for method, df in (("gaussian_copula", None), ("student_copula", keys.student_df)):
            rows[method] = simulate_scr(
                losses, matrix, df=df, years=keys.simulated_years, seed=study.seed
            )
        simulated, error = rows["gaussian_copula"]
        if simulated - 2 * error > (1 + _FORMULA_FALLS_SHORT) * total:
            warn(
                f"Simulation under a Gaussian copula gives {amount(simulated)}, well above the "
                f"square-root formula's {amount(total)}. The formula may understate the SCR of "
                "losses this skewed."
            )
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["scr", "standard_error"])
    return table.assign(ratio=table["scr"] / total).reset_index(names="method")


def _warn_where_data_say_more(
    keys: DependenceSection, final: FinalMatrix, pairs: JoinedPairs
) -> None:
    """The rules can settle on a value that the insurer's own data reject as too low."""
    screen, ceiling = pairs.screen, final.decisions["final"] + keys.tolerance
    links = (pairs.links.get(pair) for pair in pairs.evidence)
    lows = [link.correlation_low if link else np.nan for link in links]
    yearly_lows = np.sin(np.pi / 2 * screen["yearly_tau_low"].astype(float))
    significant = screen["yearly_adjusted_p_value"] <= keys.significance
    sources = {
        "the range of the copula's implied correlation": np.array(lows, dtype=float) > ceiling,
        "the 90% interval of the yearly losses' correlation": significant & (yearly_lows > ceiling),
    }
    for source, exceeded in sources.items():
        if exceeded.any():
            warn(
                f"The final correlation is below {source} for "
                f"{name_pairs(screen[exceeded])}. Consider an override."
            )


def _totals(
    classes: Mapping[str, JoinedClass], matrices: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """The total under each matrix, repaired where it must be, with the classes' uncertainty."""
    scr = pd.Series({name: joined.scr for name, joined in classes.items()})
    low, high = (pd.Series({k: v.interval[end] for k, v in classes.items()}) for end in (0, 1))
    rows = []
    for name, given in matrices.items():
        matrix, repaired = nearest_correlation(given), bool(impossibility(given))
        total = aggregate_scr(scr, matrix)
        rows.append([name, total, *scr_interval(scr, low, high, matrix), repaired])
    return pd.DataFrame(rows, columns=["matrix", "scr", "scr_low", "scr_high", "repaired"])
