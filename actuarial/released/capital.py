"""``final_matrix``, as the released notebooks call it."""

from typing import Any

from actuarial.capital import matrix_rules


def final_matrix(
    segments: Any, scores: Any = None, copula: Any = None, *more: Any, **options: Any
) -> matrix_rules.FinalMatrix:
    """From scores alone they rebuild the thesis's matrix; with copulas, they redo the study's."""
    options.setdefault("rule", "thesis" if copula is None else "larger")
    return matrix_rules.final_matrix(segments, scores, copula, *more, **options)
