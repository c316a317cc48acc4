"""pricing.xlsx: a treaty's price in live formulas, for a reviewer to trace and to change."""

import io

import xlsxwriter

from actuarial.reporting.pricing.burning import write_burning_cost
from actuarial.reporting.pricing.cells import Book
from actuarial.reporting.pricing.claims import ListedClaims, write_claims, write_years
from actuarial.reporting.pricing.price import PriceSheet
from actuarial.studies.treaty.steps import TreatyStudy

_MOST_CELLS = 500_000


def pricing_workbook(study: TreatyStudy) -> bytes:
    """Every formula is stored with its value, so the book reads right before it is recalculated."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        book = Book(workbook)
        price = PriceSheet(book.sheet("Price"), study)
        groups: dict[int, list[str]] = {}
        for name in study.layers:
            groups.setdefault(id(study.experience_of(name)), []).append(name)
        lists = [
            ListedClaims.of(study.experience_of(names[0]), {n: study.layers[n] for n in names})
            for names in groups.values()
        ]
        burning = {}
        if len(study.experience.years) and sum(one.cells for one in lists) <= _MOST_CELLS:
            years = write_years(book.sheet("Years"), study, price.subject_premium)
            sheet = book.sheet("Burning cost")
            for listed, suffix in zip(lists, ("", ", ALAE pro rata"), strict=False):
                limit = study.history.policy_limit
                claims = write_claims(book, suffix, listed, years, price.terms, limit)
                for name, layer in listed.layers.items():
                    terms = price.terms[name]
                    burning[name] = write_burning_cost(sheet, name, layer, terms, claims, years)
        price.write_the_rest(burning)
    return buffer.getvalue()
