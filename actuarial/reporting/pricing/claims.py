"""The sheets of years, of as-if claims and of their paths."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_rowcol_to_cell

from actuarial.models.arrays import Array
from actuarial.models.layer import Layer
from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.late_claims import listing_shares
from actuarial.reporting.pricing.cells import (
    FACTOR,
    MONEY,
    SHARE,
    WHOLE,
    Book,
    Sheet,
    Terms,
    each_in_layer,
    in_layer,
)
from actuarial.studies.treaty.steps import TreatyStudy
from actuarial.wording import amount

_BESIDES_HITS = 2000


class YearCells(NamedTuple):
    """Ranges, and each year's own cell of two of them."""

    years: str
    factors: str
    volumes: str
    sizes: list[str]
    shares: list[str]


@dataclass(frozen=True)
class ListedClaims:
    """The claims that a sheet lists, the open ones first, with their ``ultimates`` on each path.

    None that is left out exceeds ``complete_from``.
    """

    experience: Experience
    layers: Mapping[str, Layer]
    claims: pd.DataFrame
    ultimates: Array
    complete_from: float

    @classmethod
    def of(cls, experience: Experience, layers: Mapping[str, Layer]) -> Self:
        rows, claims = experience.claims, experience.listed
        by_claim = rows.groupby("claim_number", sort=False)
        largest, varies = by_claim["as_if"].max().to_numpy(), by_claim["path"].max().to_numpy() > 0
        hits = int(np.sum(largest > min(layer.attachment for layer in layers.values())))
        kept, left = np.split(np.argsort(-largest, kind="stable"), [hits + _BESIDES_HITS])
        kept = kept[np.lexsort((kept, claims["year"].to_numpy()[kept], ~varies[kept]))]
        ratios = experience.by_claim(experience.alae_ratios)
        claims = claims.assign(alae_ratio=ratios).iloc[kept].reset_index(drop=True)
        numbers = pd.Index(claims["claim_number"][varies[kept]])
        paths = rows[rows["claim_number"].isin(numbers)]
        ultimates = np.zeros((numbers.size, experience.paths))
        ultimates[numbers.get_indexer(paths["claim_number"]), paths["path"] - 1] = paths["as_if"]
        return cls(experience, layers, claims, ultimates, float(largest[left].max(initial=0)))

    @property
    def cells(self) -> int:
        """About how many cells it takes."""
        years, layers = len(self.experience.years), len(self.layers)
        on_paths = self.ultimates.size + 10 * years * layers * self.experience.paths
        return len(self.claims) * (8 + years + layers) + on_paths

    def ceded(self, layer: Layer) -> Array:
        ceded = np.array(layer.ceded(self.claims["as_if"].to_numpy(float)))
        ceded[: len(self.ultimates)] = layer.ceded(self.ultimates).mean(axis=1)
        return ceded


@dataclass(frozen=True)
class ClaimCells:
    """``column`` gives a column's range by its name, between two claims if they are given."""

    listed: ListedClaims
    column: Callable[..., str]
    names: list[object]
    path: Callable[[int], str]


def write_years(sheet: Sheet, study: TreatyStudy, subject_premium: str) -> YearCells:
    years, estimate = study.experience.years, study.experience.estimate or np.nan
    by_premium = np.allclose(years["full_volume"], years["as_if_premium"] / estimate, rtol=1e-9)
    sheet.lines(
        "The past years",
        "A year's size is its as-if premium over the priced year's."
        if by_premium
        else "A year's size, over the priced year's, is pasted: it does not follow its premium.",
        "The share known is of the number of claims. Each layer has its own, on Burning cost.",
    )
    words = (
        "Year|Claims index factor|Premium, whole year|Premium index and rate changes|As-if premium"
    )
    sheet.headings(sheet.free, [*words.split("|"), "Size", "Share known", "Volume"])
    top, sizes, shares = sheet.free + 1, [], []
    for row, year in enumerate(years.itertuples(), start=top):
        sheet.value(row, 0, year.Index, WHOLE, "text")
        sheet.value(row, 1, year.index_factor, FACTOR)
        if not np.isnan(year.premium):
            premium = sheet.value(row, 2, year.premium, MONEY)
            factor = sheet.value(row, 3, year.as_if_premium / year.premium, FACTOR)
            as_if = sheet.formula(row, 4, f"{premium}*{factor}", year.as_if_premium, MONEY)
        if by_premium:
            sizes.append(
                sheet.formula(row, 5, f"{as_if}/{subject_premium}", year.full_volume, FACTOR)
            )
        else:
            sizes.append(sheet.value(row, 5, year.full_volume, FACTOR, "pasted"))
        shares.append(sheet.value(row, 6, year.reported_share, SHARE, "pasted"))
        sheet.formula(row, 7, f"{sizes[-1]}*{shares[-1]}", year.volume, FACTOR)
    sheet.page.set_column(0, 7, 16)
    sheet.page.set_row(top - 1, 32)
    ranges = (sheet.range(top, column, top + len(years) - 1, column) for column in (0, 1, 7))
    return YearCells(next(ranges), next(ranges), next(ranges), sizes, shares)


class _Column(NamedTuple):
    """A ``formula`` names its row's other cells in braces."""

    heading: str
    values: Array
    numbers: str
    formula: str = ""
    look: str = "input"


def _amount_columns(listed: ListedClaims, years: YearCells, limit: float) -> dict[object, _Column]:
    claims = listed.claims
    factor, latest = (claims[name].to_numpy(float) for name in ("index_factor", "latest"))
    included = "alae" in claims and not claims["alae_ratio"].any()
    alae = claims["alae"].to_numpy(float) if included else 0 * latest
    loss = claims["amount"].to_numpy(float) - alae
    lookup = f"INDEX({years.factors},MATCH({{year}},{years.years},0))"
    columns: dict[object, _Column] = {
        "year": _Column("Year", claims["year"].to_numpy(float), WHOLE, look="text"),
        "loss": _Column("As reported", loss, MONEY),
    }
    if alae.any():
        columns["alae"] = _Column("ALAE", alae, MONEY)
    columns["factor"] = _Column("Index factor", factor, FACTOR, lookup)
    formula = f"MIN({{loss}}*{{factor}},{limit!r})" if np.isfinite(limit) else "{loss}*{factor}"
    formula += "+{alae}*{factor}" * bool(alae.any())
    other = latest / (np.minimum(loss * factor, limit) + alae * factor)
    if not np.allclose(other, 1, rtol=1e-12):
        columns["other"] = _Column("For sums and earlier treaties", other, FACTOR, look="pasted")
        formula = f"({formula})*{{other}}"
    columns["as_if"] = _Column("As-if", latest, MONEY, formula)
    if listed.experience.growth:
        ultimate = claims["as_if"].to_numpy(float)
        columns["growth"] = _Column("Growth", ultimate / latest, FACTOR, look="pasted")
        columns["ultimate"] = _Column("Ultimate", ultimate, MONEY, "{as_if}*{growth}")
    if claims["alae_ratio"].any():
        ratios = claims["alae_ratio"].to_numpy(float)
        columns["alae_ratio"] = _Column("ALAE over the claim", ratios, SHARE)
    return columns


def write_claims(
    book: Book,
    suffix: str,
    listed: ListedClaims,
    years: YearCells,
    terms: Mapping[str, Terms],
    policy_limit: float,
) -> ClaimCells:
    sheet, claims, past = book.sheet(f"Claims{suffix}"), listed.claims, listed.experience.years
    shares = np.array(list(listing_shares(claims, past)))
    usual = np.array_equal(shares, np.broadcast_to(past[["reported_share"]], shares.shape))
    notes = [
        "A claim stands for 1/V claims a year, where V is the volume that would have listed it."
    ]
    if not usual:
        notes.append(
            "On the right is the share of each year that would have, by its delay and size."
        )
    if listed.complete_from:
        notes.append(
            f"Small claims are not listed: keep attachments above {amount(listed.complete_from)}."
        )
    sheet.lines("The claims, as-if", *notes)
    top, count = sheet.free + 2, len(claims)
    columns = _amount_columns(listed, years, policy_limit)
    size = "{ultimate}" if "ultimate" in columns else "{as_if}"
    first_share = len(columns) + len(listed.layers) + 2
    weights = sheet.range(top - 2, first_share, top - 2, first_share + len(past) - 1)
    own = f"SUMPRODUCT({weights},{{first_share}}:{{last_share}})"
    volumes = past["full_volume"].to_numpy() @ shares
    columns["volume"] = _Column(
        "Volume V", volumes, FACTOR, f"SUM({years.volumes})" if usual else own
    )
    for name, layer in listed.layers.items():
        formula = in_layer(size, terms[name].attachment, terms[name].limit)
        columns["layer", name] = _Column(f"To {name}", listed.ceded(layer), MONEY, formula)
    for at, year in enumerate(() if usual else past.index):
        columns["share", at] = _Column(str(year), shares[at], SHARE, look="pasted")
        sheet.formula(
            top - 2, first_share + at, years.sizes[at], past["full_volume"].iloc[at], FACTOR
        )
    if not usual:
        sheet.text(top - 2, first_share - 1, "Year's size", "quiet")
    places = {name: place for place, name in enumerate(columns, start=1)}
    named = {name: place for name, place in places.items() if isinstance(name, str)}
    named |= {"first_share": first_share, "last_share": first_share + len(past) - 1}
    labels = _labels(claims)
    paths = (
        _write_paths(book.sheet(f"Paths{suffix}"), listed, labels)
        if len(listed.ultimates)
        else None
    )
    sheet.headings(top - 1, ["Claim", *(one.heading for one in columns.values())])
    last_path = listed.experience.paths
    for at in range(count):
        row = top + at
        special: dict[object, str] = {}
        cells = {name: xl_rowcol_to_cell(row, place) for name, place in named.items()}
        if paths and at < len(listed.ultimates):
            growth = paths.range(paths.free + at, 1, paths.free + at, last_path)
            special["growth"] = f"AVERAGE({growth})"
            for name in listed.layers:
                each = each_in_layer(
                    f"{cells['as_if']}*{growth}", terms[name].attachment, terms[name].limit
                )
                special["layer", name] = f"SUMPRODUCT({each})/{last_path}"
        sheet.text(row, 0, labels[at])
        for key, one in columns.items():
            if formula := special.get(key) or one.formula.format(**cells):
                sheet.formula(row, places[key], formula, one.values[at], one.numbers)
            else:
                sheet.value(row, places[key], one.values[at], one.numbers, one.look)
    sheet.page.set_column(0, first_share - 1, 15)
    sheet.page.set_row(top - 1, 32)
    sheet.page.freeze_panes(top, 1)

    def column(name: object, start: int = 0, stop: int = count) -> str:
        return sheet.range(top + start, places[name], top + max(stop - 1, start), places[name])

    def path(number: int) -> str:
        assert paths is not None
        return paths.range(paths.free, number, paths.free + len(listed.ultimates) - 1, number)

    return ClaimCells(listed, column, list(columns), path)


def _labels(claims: pd.DataFrame) -> list[str]:
    rows = "Row " + claims.get("row", claims["claim_number"] + 1).astype(str)
    return (
        claims["claim_id"].where(claims["claim_id"] != "", rows).tolist()
        if "claim_id" in claims
        else rows.tolist()
    )


def _write_paths(sheet: Sheet, listed: ListedClaims, labels: list[str]) -> Sheet:
    sheet.lines(
        "What each open claim is multiplied by, on each path",
        "These are pasted from the model. They are made of the moves of claims of its age and "
        "size.",
    )
    sheet.headings(
        sheet.free, ["Claim", *(f"Path {n + 1}" for n in range(listed.experience.paths))]
    )
    sheet.free += 1
    for at, ultimates in enumerate(listed.ultimates):
        sheet.text(sheet.free + at, 0, labels[at])
        for place, factor in enumerate(ultimates / listed.claims["latest"][at], start=1):
            sheet.value(sheet.free + at, place, factor, FACTOR, "pasted")
    sheet.page.set_column(0, 0, 15)
    sheet.page.freeze_panes(sheet.free, 1)
    return sheet
