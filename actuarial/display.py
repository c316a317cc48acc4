"""For notebooks: opening their study, and showing tables and sentences as plain text."""

from actuarial.reporting.curves import curve_table
from actuarial.reporting.dependence import copula_fit, dependence_table
from actuarial.reporting.development import development, triangles
from actuarial.reporting.display import (
    bullets,
    callout,
    class_pages,
    facts,
    heading,
    inputs,
    label,
    links,
    table,
    text,
    title,
    warnings,
)
from actuarial.reporting.opening import open_chapter, open_class, open_report
from actuarial.wording import amount

__all__ = [
    "amount", "bullets", "callout", "class_pages", "copula_fit", "curve_table", "dependence_table",
    "development", "facts", "heading", "inputs", "label", "links", "open_chapter", "open_class",
    "open_report", "table", "text", "title", "triangles", "warnings",
]  # fmt: skip
