"""Which pairs of classes show dependence in their data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from actuarial.capital import pairing
from actuarial.capital.class_model import Pair
from actuarial.capital.pairing import PairedSample
from actuarial.development.bootstrap import bootstrap
from actuarial.development.triangle import Triangle
from actuarial.errors import require_choice, require_number

SAMPLES = ("both", "residuals", "yearly", "replicates")
SCREENS = ("adjusted", "thesis", "none")


@dataclass(frozen=True, eq=False)
class Evidence:
    """The samples that two risks offer. Each is None where it cannot be had or was not drawn."""

    residuals: PairedSample | None
    yearly: PairedSample | None
    replicates: PairedSample | None = None

    def sample(self, kind: str) -> PairedSample | None:
        """The sample asked for, or the yearly losses where the triangles cannot give it."""
        require_choice("sample", kind, SAMPLES)
        return getattr(self, kind.replace("both", "residuals")) or self.yearly

    def samples(self, kind: str) -> list[PairedSample]:
        """That sample, and with "both" the yearly losses too."""
        found = [self.sample(kind), self.yearly if kind == "both" else None]
        return [one for one in dict.fromkeys(found) if one]


def paired_samples(
    triangles: Mapping[str, Triangle],
    rates: Mapping[str, pd.Series] | None = None,
    *,
    replicates: int = 0,
    seed: int | None = 0,
) -> dict[Pair, Evidence]:
    """The samples of every pair, each pair named in alphabetical order.

    ``rates`` are yearly losses per unit of exposure. With ``replicates``, the total ultimates of
    a synchronous bootstrap are paired too.

    Parameters
    ----------
    triangles
        By class.
    rates
        Each class's yearly losses per unit of exposure.
    replicates
        How many bootstrap replicates to pair too.
    seed
        Fixes every random draw.

    Returns
    -------
    dict
        By pair of names: the ``residuals``, the ``yearly`` losses and the ``replicates``.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".
    """
    cells = {name: pairing.residual_cells(triangle) for name, triangle in triangles.items()}
    found = {
        (one, other): Evidence(
            pairing.residual_sample(cells[one], cells[other]),
            pairing.yearly_sample(rates[one], rates[other]) if rates else None,
        )
        for one, other in combinations(sorted(triangles), 2)
    }
    usable = sorted({name for pair, item in found.items() if item.residuals for name in pair})
    if not replicates or not usable:
        return found
    drawn = bootstrap({name: triangles[name] for name in usable}, replicates, seed).ultimates
    for (one, other), item in found.items():
        if item.residuals:
            sample = pairing.replicate_sample(drawn[one], drawn[other], item.residuals)
            found[one, other] = replace(item, replicates=sample)
    return found


def screen_pairs(
    evidence: Mapping[Pair, Evidence],
    *,
    sample: str = "both",
    screen: str = "adjusted",
    significance: float = 0.05,
) -> pd.DataFrame:
    """Test each pair for independence by Kendall's tau. A row per pair; see ``flagged``.

    The "adjusted" screen tests real data at its real size: the residual cells, even where the
    copulas are to be fitted to replicates. It adjusts the p-values for the number of pairs by
    Benjamini and Hochberg's rule. The "thesis" screen tests the replicates as if each were a
    year, with no adjustment, and so flags many independent pairs. "none" flags every pair.

    Parameters
    ----------
    evidence
        What :func:`paired_samples` gave.
    sample
        "both", "residuals", "yearly" or "replicates". With "both", the residuals and the yearly
        losses each have their own test, and either can flag a pair.
    screen
        "adjusted", "thesis" or "none".
    significance
        The level of the test.

    Returns
    -------
    DataFrame
        A row per pair: Kendall's tau, its p-values, whether it is ``flagged``, and by which
        sample in ``flagged_by``.

    References
    ----------
    Tchakoute Njeunkam, chapters 5 to 8; this book, "Copulas and the bootstrap".
    """
    require_choice("screen", screen, SCREENS)
    require_choice("sample", sample, SAMPLES)
    require_number("significance", significance, above=0, below=1)
    kind = "replicates" if screen == "thesis" else sample.replace("replicates", "residuals")
    rows = []
    for (one, other), item in evidence.items():
        tested = item.sample(kind)
        if tested and tested.kind == "replicates":
            tested = replace(tested, size=len(tested.x))
        row = {"class": one, "other_class": other, "sample": tested.kind if tested else None}
        rows.append({**row, **describe(tested), **describe(item.yearly, "yearly_")})
    columns = ["class", "other_class", "sample", *describe(None), *describe(None, "yearly_")]
    table = pd.DataFrame(rows, columns=columns)
    yearly, own = _adjusted(table["yearly_p_value"]), table["sample"] != "yearly"
    adjusted = _adjusted(table["p_value"].where(own)).where(own, yearly)
    table.insert(columns.index("p_value") + 1, "adjusted_p_value", adjusted)
    table["yearly_adjusted_p_value"] = yearly
    level = 1.0 if screen == "none" else significance
    first = (table["p_value"].astype(float) if screen == "thesis" else adjusted) <= level
    second = (yearly <= level) & own & (sample == "both")
    table["flagged"] = first | second
    by = np.select([first & second, first, second], ["both", table["sample"], "yearly"], "")
    return table.assign(flagged_by=by)


def describe(sample: PairedSample | None, prefix: str = "") -> dict[str, float]:
    """A sample's size and Kendall's tau, as columns of a table."""
    names = ["size", "tau", "tau_low", "tau_high", "p_value"]
    values = [np.nan] * len(names)
    if sample:
        found = sample.concordance
        values = [sample.size, found.tau, found.low, found.high, found.p_value]
    return {prefix + name: value for name, value in zip(names, values, strict=True)}


def _adjusted(p_values: pd.Series) -> pd.Series:
    from scipy.stats import false_discovery_control

    known = p_values.dropna().astype(float)
    adjusted = false_discovery_control(known.to_numpy()) if len(known) else []
    return pd.Series(adjusted, index=known.index, dtype=float).reindex(p_values.index)
