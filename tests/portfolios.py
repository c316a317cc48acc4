"""A portfolio from classes that are already modelled, with no claim records behind them."""

from actuarial.notices import about
from actuarial.studies.capital.steps.copulas import join_class, join_pairs
from actuarial.studies.capital.steps.portfolio import aggregate
from actuarial.studies.capital.tables.portfolio import portfolio_tables


def portfolio_of(keys, models, dependence):
    """The portfolio, and its tables."""
    models, classes = dict(sorted(models.items())), {}
    for name, model in models.items():
        with about(name):
            classes[name] = join_class(keys, model)
    pairs = join_pairs(keys, models, classes, lambda doing: None)
    portfolio = aggregate(keys, models, classes, pairs, dependence)
    return portfolio, portfolio_tables(portfolio, models, keys.dependence.negative_credit)
