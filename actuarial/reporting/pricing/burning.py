"""The sheet of burning costs: a block of years for each layer."""

import numpy as np

from actuarial.models.layer import Layer
from actuarial.reinsurance.burning_cost import at_priced_size, burning_cost
from actuarial.reinsurance.late_claims import LEAST_SHARE
from actuarial.reporting.pricing.cells import (
    FACTOR,
    MONEY,
    NO_LIMIT,
    SHARE,
    WHOLE,
    Sheet,
    Terms,
    each_in_layer,
    in_layer,
)
from actuarial.reporting.pricing.claims import ClaimCells, YearCells

_HEADINGS = "Year|Ceded, S|Share known|Volume, v|At the priced year's size|Recovery|Weight, √v"
_FIRST_PATH = 8


def write_burning_cost(
    sheet: Sheet, name: str, layer: Layer, terms: Terms, claims: ClaimCells, years: YearCells
) -> tuple[str, str]:
    """The cells of the layer's burning cost, before its annual terms and after them."""
    if not sheet.free:
        sheet.lines(
            "Burning cost",
            "The yearly loss m is the sum over the claims of ceded / V, which is also ΣS / Σv.",
            "The annual terms apply to max(m + √v (S/v − m), 0): the year at the priced year's "
            "size.",
        )
        sheet.page.set_column(0, 0, 34)
        sheet.page.set_column(1, _FIRST_PATH + claims.listed.experience.paths, 15)
    experience, top = claims.listed.experience, sheet.free
    burning, open_claims = burning_cost(experience, layer), len(claims.listed.ultimates)
    loaded, ceded = 1 + burning.alae_ratio, claims.column(("layer", name))
    yearly = f"{ceded}/{claims.column('volume')}"
    sheet.text(top, 0, name, "title")
    sheet.text(top + 1, 0, "Yearly loss before annual terms, m")
    total = f"SUMPRODUCT({yearly})" if len(claims.listed.claims) else "0"
    mean = sheet.formula(top + 1, 1, total, burning.before_terms / loaded, MONEY)
    sheet.headings(top + 2, _HEADINGS.split("|"))
    sheet.page.set_row(top + 2, 32)
    if open_claims:
        numbers = [f"At that size, on path {n + 1}" for n in range(experience.paths)]
        sheet.headings(top + 2, numbers, _FIRST_PATH)
    totals = experience.by_path(layer.ceded(experience.claims["as_if"].to_numpy(float)))
    on_paths = at_priced_size(totals, burning.years["volume"].to_numpy())
    for at, year in enumerate(burning.years.itertuples()):
        row, known = top + 3 + at, years.shares[at]
        label = sheet.value(row, 0, year.Index, WHOLE, "text")
        in_year = f"SUMIF({claims.column('year')},{label},{ceded})"
        total = sheet.formula(row, 1, in_year, year.ceded, MONEY)
        if ("share", at) in claims.names:
            shown = f"SUMPRODUCT({yearly}*{claims.column(('share', at))})/{mean}"
            known = f"IF({mean}>0,MAX({shown},{LEAST_SHARE:.0E}),{known})"
        share = sheet.formula(row, 2, known, year.reported_share, SHARE)
        volume = sheet.formula(row, 3, f"{years.sizes[at]}*{share}", year.volume, FACTOR)
        root = sheet.formula(row, 6, f"SQRT({volume})", np.sqrt(year.volume), FACTOR)
        at_size = f"MAX({mean}+{root}*(({{}})/{volume}-{mean}),0)"
        if open_claims:
            for path in range(experience.paths):
                on_it = at_size.format(_on_path(claims, name, terms, label, path + 1))
                sheet.formula(row, _FIRST_PATH + path, on_it, on_paths[path, at], MONEY)
            each = sheet.range(row, _FIRST_PATH, row, _FIRST_PATH + experience.paths - 1)
            sheet.formula(row, 4, f"AVERAGE({each})", year.ceded_at_size, MONEY)
            after_terms = each_in_layer(each, terms.aad, terms.annual_limit)
            paid = f"SUMPRODUCT({after_terms})/{experience.paths}"
        else:
            scaled = sheet.formula(row, 4, at_size.format(total), year.ceded_at_size, MONEY)
            paid = in_layer(scaled, terms.aad, terms.annual_limit)
        sheet.formula(row, 5, paid, year.recovery_at_size / loaded, MONEY)
    row = top + 3 + len(burning.years)
    recoveries, roots = (sheet.range(top + 3, column, row - 1, column) for column in (5, 6))
    no_terms = f"AND({terms.aad}=0,{terms.annual_limit}>={NO_LIMIT:.0E})"
    after = f"IF({no_terms},{mean},MIN(SUMPRODUCT({recoveries},{roots})/SUM({roots}),{mean}))"
    sheet.text(row, 0, "Yearly loss after annual terms", "result")
    cost = sheet.formula(row, 1, after, burning.cost / loaded, MONEY, "result")
    sheet.free = row + 3
    sheet.page.print_area(0, 0, sheet.free, _FIRST_PATH - 1)
    if "alae_ratio" not in claims.names:
        return mean, cost
    sheet.text(row + 1, 0, "ALAE pro rata, on top")
    ratio = f"IF({mean}>0,SUMPRODUCT({yearly}*{claims.column('alae_ratio')})/{mean},0)"
    alae = sheet.formula(row + 1, 1, ratio, burning.alae_ratio, SHARE)
    return f"{mean}*(1+{alae})", f"{cost}*(1+{alae})"


def _on_path(claims: ClaimCells, name: str, terms: Terms, year: str, path: int) -> str:
    """A year's total: its open claims on that path, and its others."""
    split = len(claims.listed.ultimates)
    grown = f"{claims.column('as_if', 0, split)}*{claims.path(path)}"
    ceded = each_in_layer(grown, terms.attachment, terms.limit)
    total = f"SUMPRODUCT(({claims.column('year', 0, split)}={year})*{ceded})"
    if split < len(claims.listed.claims):
        total += (
            f"+SUMIF({claims.column('year', split)},{year},{claims.column(('layer', name), split)})"
        )
    return total
