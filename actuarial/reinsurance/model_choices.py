"""What a user may fix of the claims model."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from actuarial.errors import require_choice
from actuarial.models.counts import FREQUENCIES
from actuarial.models.fitting import FAMILIES
from actuarial.models.posterior import TailPrior


@dataclass(frozen=True)
class ModelChoices:
    """What the user may fix. By default, sizes follow :func:`fit_tail`.

    Parameters
    ----------
    threshold
        Losses strictly above it are fitted. By default it follows from the claims alone.
    frequency
        "poisson", "negative_binomial", or "auto". That is a count widened for the error in its
        rate and for the dispersion between years; or, under one family, the tests' choice.
    severity
        "auto" for the tail model, a family, or "aic" for the fewest parameters within 2 of the
        best AIC. Other ``families``, another ``method`` or another ``start`` turn "auto" to "aic".
    families
        Those to compare.
    method
        "likelihood" or "moments".
    start
        With "truncated" the density is f(x)/(1 − F(u)); with "shifted" the family models X − u.
    cap
        The largest possible claim. By default the experience's own bound, else 100 times the
        largest claim. Only a single family can do without one.
    minimum_claims
        With fewer above the threshold, no model is fitted.
    prior
        On the tail model's shape.

    References
    ----------
    Benseyed and Diouri, chapter 3; this book, "Frequency and severity".
    """

    threshold: float | None = None
    frequency: str = "auto"
    severity: str = "auto"
    families: Sequence[str] = tuple(FAMILIES)
    method: str = "likelihood"
    start: str = "truncated"
    cap: float | None = None
    minimum_claims: int = 10
    prior: TailPrior = field(default_factory=TailPrior)

    def __post_init__(self) -> None:
        require_choice("frequency", self.frequency, ("auto", *FREQUENCIES))
        require_choice("severity", self.severity, ("auto", "aic", *FAMILIES))

    @property
    def averaged(self) -> bool:
        """Whether these ask for the tail model, and not for one family."""
        usual = "auto", set(FAMILIES), "likelihood", "truncated"
        return (self.severity, set(self.families), self.method, self.start) == usual
