"""Open claims, carried to their ultimates: by their histories, or by the study's factors."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial.inputs.tables import Table
from actuarial.models.layer import Layer
from actuarial.notices import note, warn
from actuarial.reinsurance.claim_histories import SAME_TIME, ClaimHistories
from actuarial.reinsurance.growth import Growth, grow_by_paths, observed_moves, stated_growth
from actuarial.reinsurance.late_claims import in_years
from actuarial.reinsurance.restating import History, restate_years
from actuarial.studies.experience.schema import ClaimsSection
from actuarial.studies.experience.thresholds import stated_thresholds
from actuarial.studies.experience.valuation import claims_named
from actuarial.wording import counted, folded, years_in_words

_RESERVES = 0.2
_STILL_GROWING = 1.02
_FALLS_TO_EXPECT_ONE_BELOW = 60
_STATUS = r"(claim )?(status|statut|state|[ée]tat)( .*)?|open ?/ ?closed"
_CLOSED = (
    r"c|closed?|settled|final(i[sz]ed)?|paid|clos|cl[ôo]tur[ée]|ferm[ée]|termin[ée]|r[ée]gl[ée]"
)


def are_open(table: Table) -> pd.Series:
    """By the case reserve, else by a column of statuses. With neither, every claim is open."""
    claims = table.frame
    if "outstanding" in claims or "paid" in claims:
        reserve = (
            claims["outstanding"] if "outstanding" in claims else claims["amount"] - claims["paid"]
        )
        return ~(reserve <= 1e-9 * claims["amount"].abs())
    statuses = table.others.columns.astype(str).map(folded).astype(str).str.fullmatch(_STATUS)
    closed = [
        cells.str.strip().str.fullmatch(_CLOSED, case=False)
        for _, cells in table.others.loc[:, statuses].items()
    ]
    return ~pd.DataFrame(dict(enumerate(closed)), claims.index).any(axis=1)


def histories_of(table: Table, wanted: pd.Series, as_at: float) -> ClaimHistories | None:
    """Those of the claims wanted, whatever their latest amounts."""
    if table.valuations is None or not wanted.any():
        return None
    rows = table.valuations
    codes, days = pd.factorize(rows["valued"])
    is_open = are_open(replace(table, frame=rows, others=pd.DataFrame()))
    rows = rows.assign(time=in_years(days, at_end=True)[codes], is_open=is_open)
    _warn_of_gaps(table.frame[wanted], rows, as_at)
    used = rows[wanted.to_numpy()[rows["position"]]]
    used = used.assign(position=(wanted.cumsum() - 1).to_numpy()[used["position"]])
    return ClaimHistories.of(table.frame[wanted], used, rows["time"].min(), as_at)


def _warn_of_gaps(claims: pd.DataFrame, rows: pd.DataFrame, as_at: float) -> None:
    last = rows.drop_duplicates("position", keep="last").set_index("position").reindex(claims.index)
    ended = (
        (last["time"] < as_at - 2 * SAME_TIME) & last["is_open"].astype(bool) & (last["amount"] > 0)
    )
    if ended.any():
        warn(
            f"The valuations stop early for {counted(ended.sum(), 'claim')} that may be open "
            f"({claims_named(claims[ended])}). Each is taken to have stayed at its last amount. If "
            "they fell below the threshold, the losses are overstated: ask for their values."
        )
    valued = set(rows["valued"].dt.year.unique())
    if (skipped := set(range(min(valued), max(valued))) - valued) and rows["is_open"].any():
        warn(f"There is no valuation in {years_in_words(skipped)}, so the ages of moves are rough.")


def with_paths(
    history: History, histories: ClaimHistories, section: ClaimsSection, seed: int
) -> History:
    """With each claim's delay from its history, and each open one's paths."""
    years, known = restate_years(history), histories.claims
    nearest = years.reindex(known["year"], method="nearest")
    inflation, own = nearest["index_factor"].to_numpy(), nearest["threshold"].to_numpy()
    if section.threshold is not None:
        own = stated_thresholds(section, known["year"]).to_numpy()
    own = own * history.threshold_is_firm
    early = histories.incurred[histories.incurred > 0]
    if (
        not history.threshold_is_firm
        and early.min(initial=np.inf) < history.reporting_threshold / 2
    ):
        warn(
            "The histories seem to go back to before the claims were listed. Those moves overstate "
            "growth, and are left out only if you give claims.threshold."
        )
    listed = histories.first_above(own)
    passed = histories.first_above(years["listing_level"].max() / inflation)
    appeared = np.nan_to_num(histories.first_above(0 * own), posinf=0)
    ages = np.select([np.isfinite(passed), np.isfinite(listed)], [passed, listed], appeared)
    if ((spread := histories.with_unseen_ages(ages)) != ages).any():
        note(
            "The valuations start after the first years' first ages. Claims that were already "
            "listed then are given the delays of later years' claims."
        )
    delays = histories.delays(spread)
    # Those that pass the level later are among the late claims, so the others must not grow too.
    growing = pd.Series(np.isfinite(passed), known.index)
    claims = history.claims
    own_rows = delays.assign(is_open=known["is_open"] & growing).loc[claims["position"]]
    if waiting := int(np.sum(claims["is_open"].to_numpy() & ~own_rows["is_open"].to_numpy())):
        note(
            "Open claims that have never passed the highest as-if threshold stay at their latest "
            f"amounts, as the late claims allow for those that will: {waiting:,}."
        )
    history = replace(history, claims=claims.assign(**own_rows.set_axis(claims.index)))
    if section.growth is not None:
        return with_stated_growth(history, section)
    moves = observed_moves(histories, listed, inflation)
    rows = history.claims[history.claims["is_open"]]
    facts = {
        "age": histories.last_ages(rows["year"]),
        "size": rows["amount"] * years["index_factor"].reindex(rows["year"]).to_numpy(),
        "paid_share": _paid_shares(rows),
    }
    growth = grow_by_paths(moves, pd.DataFrame(facts), histories.unexpired, section.tail, seed)
    _check_paths(growth, moves, rows, section)
    _warn_of_lost_claims(histories, moves, own)
    return _grown(history, growth)


def with_stated_growth(history: History, section: ClaimsSection) -> History:
    if not section.growth and section.tail == 1:
        return history
    rows = history.claims[history.claims["is_open"]]
    growth = stated_growth(section.growth or [], history.as_at - rows["year"], section.tail)
    floored = np.maximum(growth.factors, _paid_shares(rows)[:, None])
    note(
        f"{counted(len(rows), 'claim')} of {len(history.claims):,} count as open, and grow by the "
        "study's factors (claims.growth, claims.tail)."
    )
    return _grown(history, Growth(floored))


def _paid_shares(claims: pd.DataFrame) -> np.ndarray:
    parts = claims.reindex(columns=["paid", "outstanding"])
    paid = parts["paid"].fillna(claims["amount"] - parts["outstanding"])
    return (paid / claims["amount"]).fillna(0).clip(0, 1).to_numpy(float)


def _grown(history: History, growth: Growth) -> History:
    is_open = history.claims["is_open"]
    claims = history.claims.assign(growth_row=(is_open.cumsum() - 1).where(is_open, -1))
    return replace(history, claims=claims, growth=growth)


def _check_paths(
    growth: Growth, moves: pd.DataFrame, rows: pd.DataFrame, section: ClaimsSection
) -> None:
    if rows.empty:
        unused = ", so claims.tail has no effect" * (section.tail != 1)
        (warn if unused else note)(f"No claim is open{unused}.")
        return
    if moves.empty:
        warn(
            f"No listed claim has been open for a whole year between valuations, so the "
            f"{counted(len(rows), 'open claim')} cannot be developed. Give claims.growth."
        )
        return
    note(
        f"{counted(len(rows), 'open claim')} are carried to their ultimates along "
        f"{counted(growth.paths, 'path')} each, from {counted(len(moves), 'move')} of claims that "
        "were listed and open (claims.growth, claims.tail)."
    )
    last = moves[moves["age"] >= moves["age"].max() - 1]
    surviving = (1 - growth.moves["closing_share"].fillna(0)).prod()
    rise = float(np.average(last["ratio"], weights=last["size"]))
    if rise > _STILL_GROWING and surviving > 0.1 and "tail" not in section.model_fields_set:
        warn(
            f"Open claims still grow by {rise - 1:.0%} a year at the longest ages seen, and "
            "nothing is added beyond them. Set claims.tail."
        )


def _warn_of_lost_claims(histories: ClaimHistories, moves: pd.DataFrame, own: np.ndarray) -> None:
    """A list of the claims that are large today has lost the moves of those that fell back."""
    falls = int(np.sum(moves["ratio"] < 0.9))
    if (
        falls >= _FALLS_TO_EXPECT_ONE_BELOW
        and (histories.claims["amount"] >= own).all()
        and own.any()
    ):
        warn(
            "Claims often fall, but none is now below the reporting threshold. If the cedant drops "
            "those that fall back, the growth is overstated: ask for every claim that ever passed."
        )


def warn_of_reserves(history: History, layers: Mapping[str, Layer]) -> None:
    """For claims that are known only at their latest values, and are not developed."""
    claims = history.claims
    if not {"paid", "outstanding"} & set(claims):
        return
    factors = restate_years(history)["index_factor"].reindex(claims["year"]).to_numpy()
    incurred = claims["amount"].to_numpy() * factors
    amounts = pd.DataFrame({"incurred": incurred, "paid": incurred * _paid_shares(claims)})
    amounts = amounts.clip(upper=history.policy_limit)
    if "group" in claims:
        amounts = amounts.groupby(claims["group"].to_numpy()).sum()
    for name, layer in layers.items():
        ceded, paid = (layer.ceded(amounts[part].to_numpy()).sum() for part in amounts)
        if ceded - paid > _RESERVES * ceded:
            warn(
                f"{name}: case reserves are {1 - paid / ceded:.0%} of what is incurred, and are "
                "taken as final. Ask for each claim's earlier valuations, or give claims.growth "
                "([] if open claims do not grow)."
            )
