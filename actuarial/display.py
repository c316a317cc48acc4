"""For notebooks: opening their study, and showing tables and sentences as plain text."""

from actuarial.reporting.curves import curve_table
from actuarial.reporting.dependence import copula_fit, dependence_table
from actuarial.reporting.development import development, triangles
from actuarial.reporting.display import (
    bullets,
    callout,
    caption,
    class_pages,
    doubts,
    facts,
    heading,
    inputs,
    label,
    links,
    p_value_verdict,
    round_estimates,
    table,
    text,
    title,
    verdict,
    warnings,
)
from actuarial.reporting.figures import figure
from actuarial.reporting.lessons.exercises import answer, check
from actuarial.reporting.opening import has_real_claims, open_chapter, open_class, open_report
from actuarial.wording import amount, chance, estimate

__all__ = [
    "amount", "answer", "bullets", "callout", "caption", "chance", "check", "class_pages",
    "copula_fit", "curve_table", "dependence_table", "development", "doubts", "estimate", "facts",
    "figure", "has_real_claims", "heading", "inputs", "label", "links", "open_chapter",
    "open_class", "open_report", "p_value_verdict", "round_estimates", "table", "text", "title",
    "triangles", "verdict", "warnings",
]  # fmt: skip
