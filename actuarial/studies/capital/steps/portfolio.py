"""From the modelled classes to the portfolio's SCR."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial.capital import standard_formula
from actuarial.capital.aggregation import plausible_totals, simulate_scr, square_root_formula
from actuarial.capital.class_model import HORIZON, ClassModel, interval_reaching
from actuarial.capital.correlation import impossibility, nearest_correlation
from actuarial.capital.drivers import METHODS, driver_correlation
from actuarial.capital.matrix_rules import (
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
from actuarial.wording import estimate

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
    totals, comparisons
        The SCR under each matrix, and by other methods.
    segments, scores
        Each class's standard-formula segment, and the drivers' scores if there are any.
    """

    classes: dict[str, JoinedClass]
    pairs: JoinedPairs
    final: FinalMatrix
    matrices: dict[str, pd.DataFrame]
    totals: pd.DataFrame
    comparisons: pd.DataFrame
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
    def scr_plug_in(self) -> dict[str, float]:
        """The same, with the fitted parameters taken for the true ones."""
        return {name: joined.scr_plug_in for name, joined in self.classes.items()}

    @property
    def scr_interval(self) -> dict[str, tuple[float, float]]:
        """A 90% interval for each."""
        return {name: joined.interval for name, joined in self.classes.items()}


def aggregate(
    study: CapitalKeys,
    models: Mapping[str, ClassModel],
    classes: dict[str, JoinedClass],
    pairs: JoinedPairs,
    data: DependenceData,
    standard: float = np.nan,
    left_out: Sequence[str] = (),
) -> Portfolio:
    """Decide the final matrix, and add the classes up under it and under the others.

    ``standard`` is the standard formula's charge, and ``left_out`` the classes that have no SCR.
    """
    keys, names = study.dependence, list(models)
    scores, supplied = data.for_classes(names)
    segments = {name: one.segment or standard_formula.MISCELLANEOUS for name, one in models.items()}
    floor = -1.0 if keys.negative_credit else 0.0
    implied = {pair: min(max(link.correlation, floor), 1.0) for pair, link in pairs.links.items()}
    final = final_matrix(
        segments, scores, implied, _overrides(keys, names), keys.tolerance, rule=keys.rule
    )
    matrices = {"final": final.matrix, "standard": standard_formula.standard_correlation(segments)}
    matrices["standard_bis"] = standard_formula.standard_correlation(segments, standard_formula.BIS)
    if scores is not None:
        matrices |= {name: driver_correlation(scores, name).clip(lower=floor) for name in METHODS}
    matrices["copula"] = correlation_matrix(names, implied)
    if supplied is not None:
        matrices["supplied"] = supplied
    matrices["independent"] = correlation_matrix(names, {})
    matrices["undiversified"] = pd.DataFrame(1.0, index=names, columns=names)

    totals = _totals(classes, matrices, study.seed).assign(
        left_out=", ".join(left_out), horizon=HORIZON
    )
    totals.loc[0, "repaired"] = bool(impossibility(final.chosen))
    comparisons = _comparisons(study, classes, final.matrix, totals.at[0, "scr"], standard)
    comparisons.insert(2, "scr_plug_in", totals["scr_plug_in"].head(1))
    _warn_where_data_say_more(keys, final)
    return Portfolio(classes, pairs, final, matrices, totals, comparisons, segments, scores)


def _overrides(keys: DependenceSection, names: list[str]) -> list[CorrelationOverride]:
    """Those between classes that were modelled; the rest have no cell to set."""
    return [
        CorrelationOverride((item.classes[0], item.classes[1]), item.correlation, item.reason)
        for item in keys.overrides
        if set(item.classes) <= set(names)
    ]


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
                f"Simulation under a Gaussian copula gives {estimate(simulated)}, well above the "
                f"square-root formula's {estimate(total)}. The formula may understate the SCR of "
                "losses this skewed."
            )
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["scr", "standard_error"])
    return table.assign(ratio=table["scr"] / total).reset_index(names="method")


def _warn_where_data_say_more(keys: DependenceSection, final: FinalMatrix) -> None:
    """An override, the thesis's rule or a repair can leave a pair below what was measured."""
    decisions = final.decisions
    if len(lower := decisions[decisions["copula"] > decisions["final"] + keys.tolerance]):
        warn(f"The final correlation is below the one that the data show for {name_pairs(lower)}.")


def _totals(
    classes: Mapping[str, JoinedClass], matrices: Mapping[str, pd.DataFrame], seed: int
) -> pd.DataFrame:
    """The total under each matrix, repaired where it must be, with the classes' uncertainty."""
    scr, plug_in = np.array([(one.scr, one.scr_plug_in) for one in classes.values()]).T
    plausible, rows = {name: one.plausible_scrs for name, one in classes.items()}, []
    for name, given in matrices.items():
        matrix = nearest_correlation(given).loc[list(classes), list(classes)].to_numpy()
        total = square_root_formula(scr, matrix)
        interval = interval_reaching(plausible_totals(plausible, matrix, seed), total)
        rows.append(
            [
                name,
                total,
                *interval,
                bool(impossibility(given)),
                square_root_formula(plug_in, matrix),
            ]
        )
    return pd.DataFrame(
        rows, columns=["matrix", "scr", "scr_low", "scr_high", "repaired", "scr_plug_in"]
    )
