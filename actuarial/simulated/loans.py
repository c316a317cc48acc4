"""A simulated portfolio of borrowers' death cover: consumer loans and mortgages."""

import numpy as np
import pandas as pd

VALUATION_DATE = np.datetime64("2025-12-31")
_SYLLABLES = np.array([c + v for c in "bdfgklnprstvz" for v in ("a", "é", "i", "o", "u")])
# Per treaty: share of loans, median amount, its log spread, terms in years, interest.
_PRODUCTS = {
    "Consumer loans": (0.65, 60_000, 0.8, [2, 3, 4, 5, 7], 0.085),
    "Mortgages": (0.35, 330_000, 0.7, [10, 15, 20, 25], 0.05),
}


def simulate_loans(loans: int = 3000, seed: int = 12) -> pd.DataFrame:
    """Loans, several to a life at times, under names of random syllables typed in several ways.

    Parameters
    ----------
    loans
        How many.
    seed
        Fixes every random draw.

    Returns
    -------
    DataFrame
        A row per loan.
    """
    generator = np.random.default_rng(seed)
    life = generator.integers(0, int(1.5 * loans), loans)
    parts = [
        _SYLLABLES[generator.integers(0, _SYLLABLES.size, int(1.5 * loans))][life] for _ in range(5)
    ]
    words = [pd.Series(part) for part in parts]
    names = (words[0] + words[1] + words[2] + " " + words[3] + words[4]).str.title()
    typed = generator.random(loans)
    names = names.mask(typed < 0.2, names.str.upper().str.replace("É", "E"))
    names = names.mask(typed > 0.85, "Mme " + names).mask(
        (typed > 0.85) & (life % 2 == 0), "MR " + names
    )
    age_in_days = generator.integers(25 * 365, 62 * 365, int(1.5 * loans))[life]

    shares, medians, spreads, terms, rates = zip(*_PRODUCTS.values(), strict=True)
    product = generator.choice(len(shares), loans, p=shares)
    years = np.choose(product, [generator.choice(choices, loans) for choices in terms])
    # A few loans have run their course, as in any extract.
    months_run = (generator.random(loans) * np.minimum(12.2 * years, 110)).astype("timedelta64[M]")
    first_month = VALUATION_DATE.astype("datetime64[M]") - months_run
    last_month = first_month + (12 * years).astype("timedelta64[M]")
    day = generator.integers(0, 28, loans).astype("timedelta64[D]")
    sizes = generator.lognormal(np.log(np.take(medians, product)), np.take(spreads, product))
    return pd.DataFrame(
        {
            "treaty": np.take(list(_PRODUCTS), product),
            "name": names,
            "birth_date": VALUATION_DATE - age_in_days.astype("timedelta64[D]"),
            "amount": np.maximum(sizes.round(-3), 1000).astype(int),
            "rate": (np.take(rates, product) + 0.0025 * generator.integers(-4, 5, loans)).round(4),
            "start": first_month.astype("datetime64[D]") + day,
            "end": last_month.astype("datetime64[D]") + day,
        }
    )
