"""The portfolio's results, as the tables that a study stores."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from actuarial.capital.aggregation import euler_shares, pair_effects, square_root_formula
from actuarial.capital.class_model import HORIZON, ClassModel
from actuarial.capital.drivers import driver_sensitivity
from actuarial.capital.link import Link
from actuarial.capital.screen import describe
from actuarial.studies.capital.steps.copulas import JoinedClass, JoinedPairs
from actuarial.studies.capital.steps.portfolio import Portfolio

_LINK_COLUMNS = ["family", "parameter", "df", "scr", "correlation"]
_LINK_COLUMNS += ["correlation_low", "correlation_high", "numerical_error"]


def portfolio_tables(
    portfolio: Portfolio, models: Mapping[str, ClassModel], negative_credit: bool
) -> dict[str, pd.DataFrame]:
    final, classes, pairs = portfolio.final, portfolio.classes, portfolio.pairs
    scr = pd.Series(portfolio.scr)
    before_repair = square_root_formula(scr.to_numpy(), final.chosen.to_numpy())
    tables = {
        "totals": portfolio.totals,
        "comparisons": portfolio.comparisons,
        "diversification": diversification(models, portfolio.summary()["scr"], before_repair),
        "shares": shares(scr, portfolio.segments, final.matrix).assign(
            scr_plug_in=list(portfolio.scr_plug_in.values())
        ),
        "final_matrix": final.matrix.reset_index(names="class_" if "class" in models else "class"),
        "pairs": final.decisions.join(pair_effects(scr, final.matrix).iloc[:, 2:]),
        "repairs": final.repairs,
        "screen": pairs.screen,
        "class_copulas": class_copulas(classes),
        "pair_copulas": pair_copulas(pairs),
        "copula_fits": copula_fits(classes, pairs),
    }
    if portfolio.scores is not None:
        tables["driver_sensitivity"] = driver_sensitivity(
            portfolio.scores, scr, negative_credit=negative_credit
        )
    return tables


def tables_without_a_total(left_out: Sequence[str], standard: float) -> dict[str, pd.DataFrame]:
    """Where no class has an SCR."""
    nothing = {"scr": np.nan, "scr_plug_in": np.nan}
    total = {"matrix": "final", **nothing, "left_out": ", ".join(left_out), "horizon": HORIZON}
    methods = [{"method": "final", **nothing}, {"method": "standard_formula", "scr": standard}]
    return {"totals": pd.DataFrame([total]), "comparisons": pd.DataFrame(methods)}


def diversification(
    models: Mapping[str, ClassModel], by_matrix: pd.Series, before_repair: float
) -> pd.DataFrame:
    """The way from the sum of every part's SCR down to the portfolio's."""
    parts = [part for model in models.values() for part in (model.attritional, model.large) if part]
    steps = {
        "Attritional and large SCRs, added up": sum(part.scr for part in parts),
        "Diversification inside classes": by_matrix["undiversified"],
        "Between classes, at the standard matrix": by_matrix["standard"],
        "From the standard matrix to the chosen one": before_repair,
    }
    if not np.isclose(before_repair, by_matrix["final"], rtol=1e-12):
        steps["Repair of the matrix"] = by_matrix["final"]
    table = pd.DataFrame({"step": list(steps), "scr": list(steps.values())})
    table.insert(1, "change", table["scr"].diff())
    return table


def shares(scr: pd.Series, segments: Mapping[str, int], matrix: pd.DataFrame) -> pd.DataFrame:
    """Each class's SCR alone, and its Euler part of the total."""
    parts = euler_shares(scr, matrix)
    table = pd.DataFrame({"segment": segments, "scr": scr, "allocated_scr": parts})
    return table.assign(euler_share=parts / parts.sum()).rename_axis("class").reset_index()


def class_copulas(classes: Mapping[str, JoinedClass]) -> pd.DataFrame:
    """Attritional with large: a row per class that has both."""
    rows = [
        {"class": name, "sample": link.sample.kind if link.sample else None}
        | describe(link.sample)
        | describe(joined.evidence.yearly, "yearly_")
        | _link(link)
        for name, joined in classes.items()
        if (link := joined.link) and joined.evidence
    ]
    columns = ["class", "sample", *describe(None), *describe(None, "yearly_"), *_LINK_COLUMNS]
    return pd.DataFrame(rows, columns=columns)


def pair_copulas(pairs: JoinedPairs) -> pd.DataFrame:
    """Class with class: a row per pair that passed the screen."""
    rows = [
        {"class": one, "other_class": other, "sample": link.sample and link.sample.kind}
        | _link(link)
        for (one, other), link in pairs.links.items()
    ]
    return pd.DataFrame(rows, columns=["class", "other_class", "sample", *_LINK_COLUMNS])


def copula_fits(classes: Mapping[str, JoinedClass], pairs: JoinedPairs) -> pd.DataFrame:
    """Every family's fit. ``other_class`` is empty where attritional is joined with large."""
    inside = [(name, None, link) for name, one in classes.items() for link in one.links.values()]
    every = [*inside, *((*pair, link) for pair, links in pairs.fits.items() for link in links)]
    rows = [
        {"class": one, "other_class": other, **fit}
        for one, other, link in every
        if link.choice
        for fit in link.choice.table.to_dict("records")
    ]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["class", "other_class", "family"])


def _link(link: Link) -> dict[str, Any]:
    fitted = link.copula if link.family != "independent" else None
    return {
        "family": link.family,
        "parameter": fitted.parameter if fitted else np.nan,
        "df": fitted.df if fitted and fitted.df else np.nan,
        **{column: getattr(link, column) for column in _LINK_COLUMNS[3:]},
    }
