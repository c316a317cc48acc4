"""Small submissions, made to be priced by hand."""

import pandas as pd

import actuarial as act


def opened(claims, years=(2021, 2025), layers=((100, 100),), **keys):
    """Level premiums of 1,000, no inflation, and the year after the last is priced."""
    premiums = pd.DataFrame({"year": range(years[0], years[1] + 1), "premium": 1000})
    study = {
        "kind": "treaty",
        "year": years[1] + 1,
        "premiums": {"file": premiums, "estimate": 1000},
        "index": {"rate": 0},
        "layers": [{"limit": limit, "attachment": attachment} for limit, attachment in layers],
    }
    if claims is not None:
        study["claims"] = {"file": claims, "threshold": 100}
    return act.open_study(study, {key.replace("__", "."): value for key, value in keys.items()})


def cost(study, layer=0):
    return act.burning_cost(study.experience, list(study.layers.values())[layer]).cost


def doubts(study):
    return " ".join(study.data_warnings)


def history(paths, last=2025, closed=()):
    """A row for each claim and year end, from {(claim, year): its amounts from age 0}."""
    rows = [
        (
            claim,
            year,
            f"{year + age}-12-31",
            amount,
            amount * (claim in closed and age == len(path) - 1),
        )
        for (claim, year), path in paths.items()
        for age, amount in enumerate(path)
        if amount is not None and year + age <= last
    ]
    frame = pd.DataFrame(rows, columns=["claim_id", "year", "valuation", "amount", "paid"])
    return frame if closed else frame.drop(columns="paid")


def every_year(years, *paths):
    """The same claims in each year, each staying at its last amount."""
    return {
        (f"{year}-{number}", year): [*path, *[path[-1]] * 10]
        for year in years
        for number, path in enumerate(paths)
    }


def monthly(last, each=2, months_late=6):
    """Claims of 150 in the middle of each month from January 2021, as reported by a day."""
    months = pd.date_range("2021-01-01", last, freq="MS")
    dates = pd.Series([month + pd.Timedelta(days=14 - n) for month in months for n in range(each)])
    claims = pd.DataFrame({"date": dates, "reported": dates + pd.DateOffset(months=months_late)})
    claims = claims[claims["reported"] <= last]
    claims = claims.assign(amount=150).reset_index(drop=True)
    return claims.assign(claim_id=[f"C{number}" for number in claims.index])
