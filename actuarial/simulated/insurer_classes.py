"""The classes of the simulated insurer. Amounts are in the money of the year being modelled."""

from dataclasses import dataclass, replace

FIRST_YEAR, MODELLED_YEAR = 2000, 2019


@dataclass(frozen=True)
class SevereClaims:
    """Severe claims: ``count`` a year, each ``start`` plus a generalised Pareto amount."""

    count: float
    start: float
    xi: float
    beta: float
    volatility: float = 0.15


@dataclass(frozen=True)
class SimulatedClass:
    """The true law of one class.

    Attributes
    ----------
    count, mean, sigma
        Ordinary claims: their expected number in the year being modelled, and their lognormal size.
    volatility
        The standard deviation of the logarithm of a year's claim frequency.
    reporting, duration
        The chances of each delay in years: from the loss to its report, and from there to closure.
    adequacy
        A case reserve, as a multiple of what remains to be paid.
    recovery
        The share of payments that comes back, a year after closure, on one claim in three.
    shocks
        Classes that name the same source share part of their shocks.
    """

    name: str
    segment: int
    index: str
    policies: float
    growth: float
    count: float
    mean: float
    sigma: float
    volatility: float
    severe: SevereClaims | None
    reporting: tuple[float, ...]
    duration: tuple[float, ...]
    adequacy: float
    recovery: float = 0.0
    shocks: str | None = None


INFLATION = {"wages": 0.03, "building": 0.025, "prices": 0.015}
SHARED_VARIANCE = 0.7  # of a shock, between classes with one source
SEVERE_CORRELATION = 0.6  # between a class's ordinary and severe frequency shocks

_SLOW = (0.05, 0.15, 0.2, 0.18, 0.14, 0.1, 0.07, 0.05, 0.03, 0.02, 0.01)
_QUICK = (0.2, 0.35, 0.25, 0.12, 0.05, 0.03)

# fmt: off
BUNDLED = (
    SimulatedClass(
        "motor_injury", 1, "wages", policies=60_000, growth=0.02,
        count=600, mean=14_000, sigma=0.8, volatility=0.10,
        severe=SevereClaims(16, start=100_000, xi=0.35, beta=90_000),
        reporting=(0.75, 0.18, 0.05, 0.02), duration=_SLOW, adequacy=0.85, shocks="courts",
    ),
    SimulatedClass(
        "motor_damage", 2, "prices", policies=20_000, growth=0.02,
        count=1_200, mean=4_000, sigma=0.6, volatility=0.07,
        severe=SevereClaims(8, start=20_000, xi=0.3, beta=12_000, volatility=0.05),
        reporting=(0.95, 0.05), duration=(0.35, 0.45, 0.15, 0.05), adequacy=1.15, recovery=0.5,
    ),
    SimulatedClass(
        "home", 4, "building", policies=25_000, growth=0.01,
        count=1_000, mean=5_000, sigma=0.8, volatility=0.16,
        severe=SevereClaims(14, start=40_000, xi=0.25, beta=35_000, volatility=0.25),
        reporting=(0.9, 0.1), duration=_QUICK, adequacy=1.0, shocks="weather",
    ),
    SimulatedClass(
        "commercial_property", 4, "building", policies=6_000, growth=0.03,
        count=500, mean=12_000, sigma=0.9, volatility=0.14,
        severe=SevereClaims(15, start=100_000, xi=0.4, beta=60_000, volatility=0.2),
        reporting=(0.88, 0.12), duration=_QUICK, adequacy=1.05, shocks="weather",
    ),
    SimulatedClass(
        "liability", 5, "wages", policies=12_000, growth=0.015,
        count=450, mean=9_000, sigma=0.9, volatility=0.12,
        severe=SevereClaims(12, start=50_000, xi=0.35, beta=60_000),
        reporting=(0.55, 0.25, 0.1, 0.06, 0.04), duration=_SLOW, adequacy=0.8, shocks="courts",
    ),
    SimulatedClass(
        "legal_expenses", 7, "prices", policies=30_000, growth=0.04,
        count=700, mean=2_500, sigma=0.35, volatility=0.08, severe=None,
        reporting=(0.8, 0.2), duration=_QUICK, adequacy=0.95,
    ),
)
# fmt: on


def example_classes(
    classes: int = len(BUNDLED), claims: int | None = None
) -> tuple[SimulatedClass, ...]:
    """The bundled classes, repeated as needed and scaled to about ``claims`` over all years.

    Parameters
    ----------
    classes
        How many to give.
    claims
        The number of claims in all; by default, that of the bundled insurer's classes.

    Returns
    -------
    tuple
        Each class's true parameters, for :func:`write_insurer` and :func:`true_scr`.

    Examples
    --------
    >>> [line.name for line in example_classes(8)][-3:]
    ['legal_expenses', 'motor_injury_2', 'motor_damage_2']
    """
    lines = []
    for position in range(classes):
        copy, line = position // len(BUNDLED), BUNDLED[position % len(BUNDLED)]
        lines.append(replace(line, name=f"{line.name}_{copy + 1}") if copy else line)
    if claims is None:
        return tuple(lines)
    ages = range(1, MODELLED_YEAR - FIRST_YEAR + 1)
    expected = sum(line.count / (1 + line.growth) ** age for line in lines for age in ages)
    return tuple(_scaled(line, claims / expected) for line in lines)


def _scaled(line: SimulatedClass, scale: float) -> SimulatedClass:
    severe = line.severe and replace(line.severe, count=line.severe.count * scale)
    return replace(line, policies=line.policies * scale, count=line.count * scale, severe=severe)
