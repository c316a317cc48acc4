"""The tables of a cedant's past that treaty and retention studies both store."""

import pandas as pd

from actuarial.reinsurance.experience import Experience
from actuarial.reinsurance.layer_development import Development
from actuarial.studies.experience.late_claims import chain_ladder_shares
from actuarial.studies.experience.read import CedantData


def years_table(experience: Experience, cedant: CedantData) -> pd.DataFrame:
    years, listed = experience.years, experience.listed
    totals = (
        listed.groupby("year")[["amount", "latest", "as_if"]]
        .sum()
        .reindex(years.index, fill_value=0.0)
    )
    table = years.assign(
        claims=experience.counts.astype(int), amount=totals["amount"], as_if=totals["latest"]
    )
    if experience.growth:
        table["ultimate"] = totals["as_if"]
    if (check := chain_ladder_shares(cedant.counts, years["age"].to_numpy())) is not None:
        table["chain_ladder_share"] = check
    order = (
        "claims amount index_factor as_if ultimate as_if_threshold premium rate_factor "
        "as_if_premium exposure reported_share chain_ladder_share volume"
    )
    return table.filter(order.split()).reset_index()


def development_tables(
    development: Development | None, experience: Experience | None
) -> dict[str, pd.DataFrame]:
    if development is None or experience is None:
        return {}
    found = {
        "bridge": development.bridge,
        "triangles": development.triangles,
        "ultimates": development.ultimates,
        "development_methods": development.methods,
        "moves": experience.growth.moves if experience.growth else pd.DataFrame(),
    }
    return {name: table for name, table in found.items() if len(table)}
