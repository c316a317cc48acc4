"""The life solvency margin of a retention study, and the search for its retentions."""

import math
from typing import ClassVar

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.models.compound import Compound
from actuarial.models.frequency import Poisson
from actuarial.models.splice import observed_law
from actuarial.notices import about, warn
from actuarial.reinsurance import life_margin
from actuarial.reinsurance.life_margin import LifeTreaty, MarginSearch, RequiredMargin
from actuarial.reinsurance.retention import Account, Cover, compare_covers
from actuarial.reinsurance.retention_checks import warn_of_an_end
from actuarial.studies.reader import Reader
from actuarial.studies.retention import tables
from actuarial.studies.retention.read.loans import LoanBook, read_loans
from actuarial.studies.retention.schema import RetentionKeys
from actuarial.studies.retention.schema.life import LifeTreatySection
from actuarial.studies.steps import step
from actuarial.studies.study import Study
from actuarial.wording import amount

_DEFAULT_CANDIDATES = 40


class LifeMarginStudy(Study[RetentionKeys, LoanBook]):
    """A retention study of loans: the retentions that reach a life solvency cover at least cost.

    :func:`open_study` makes one.

    References
    ----------
    Benseyed and Diouri, chapter 4.
    """

    _DECIDING: ClassVar = ("advice",)

    def _read(self, reader: Reader) -> LoanBook:
        return read_loans(self.keys, reader)

    def _tabulate(self) -> dict[str, pd.DataFrame]:
        return tables.life_tables(self)

    @property
    def target(self) -> float:
        """The cover to reach, as available over required margin."""
        return self.keys.constraint.cover_ratio or 1.0

    @property
    def lives(self) -> int:
        """How many lives the running loans are on."""
        return self.data.loans["life"].nunique()

    @property
    def recommended(self) -> list[float]:
        """Each treaty's retention in the cheapest combination that will do; NaN if none will."""
        best = self.search.cheapest(self.target)
        return [math.nan] * len(self.treaties) if best is None else self.search.at(best)

    @step
    def terms(self) -> pd.DataFrame:
        """The sums at risk and their gross margin, by the term of the loan."""
        return _terms_table(self.data.loans)

    @step
    def required_margin(self) -> RequiredMargin:
        """The margin that the law requires, for any amount ceded."""
        margin, terms = self.keys.margin, self.terms
        assert margin is not None
        provisions = margin.provisions, margin.net_provisions, margin.provisions_rate
        at_risk, weighted = terms["sum_at_risk"].sum(), terms["gross_margin"].sum()
        return RequiredMargin(at_risk, weighted, *provisions, margin.other_required)

    @step
    def treaties(self) -> list[LifeTreaty]:
        """Each treaty's lives, in the study's order."""
        loans, sections = self.data.loans, enumerate(self.keys.treaties)
        return [_treaty(section, loans[loans["treaty"] == at]) for at, section in sections]

    @step
    def search(self) -> MarginSearch:
        """The cover and the cost of every combination of retentions."""
        margin, sections, treaties = self.keys.margin, self.keys.treaties, self.treaties
        assert margin is not None
        self._say("searching the retentions")
        candidates = [
            _attachments(*pair, len(sections)) for pair in zip(sections, treaties, strict=True)
        ]
        in_force = [section.attachment for section in sections]
        try:
            return life_margin.search_margin(
                treaties, candidates, self.required_margin, margin.available(), in_force
            )
        except ValueError as error:
            raise InputError(f"treaties.{error}") from None

    @step
    def combinations(self) -> pd.DataFrame:
        """The current combination, the recommended or the nearest one, and no cover."""
        search, sections, best = self.search, self.keys.treaties, self.search.cheapest(self.target)
        in_force = zip(search.attachments, sections, strict=True)
        picks = {
            "Current": tuple(sizes.tolist().index(one.attachment) for sizes, one in in_force),
            "Recommended" if best else "Nearest": best or search.nearest(self.target),
            "No cover": tuple(len(sizes) - 1 for sizes in search.attachments),
        }
        fixed = search, self.required_margin, sections
        return pd.DataFrame(_combination(name, at, *fixed) for name, at in picks.items())

    @step
    def advice(self) -> str:
        """The recommendation in words, or what is lacking."""
        each = zip(self.keys.treaties, self.search.attachments, self.recommended, strict=True)
        for section, sizes, chosen in each:
            with about(section.name):
                warn_of_an_end(chosen, sizes[np.isfinite(sizes)].tolist(), "its attachments")
        return _advice(
            self.combinations, self.target, reached=bool(self.search.cheapest(self.target))
        )

    @step
    def options(self) -> pd.DataFrame:
        """Each treaty's candidates by themselves, with their price, gain and risk."""
        sizes = [one.tolist() for one in self.search.attachments]
        self._say("comparing each treaty's options")
        each = zip(self.keys.treaties, self.treaties, sizes, self.recommended, strict=True)
        return pd.concat([_options(self.keys, *one) for one in each], ignore_index=True)


def _terms_table(loans: pd.DataFrame) -> pd.DataFrame:
    factors = life_margin.term_factors(loans["term"])
    table = pd.DataFrame(life_margin.TERM_FACTORS.items(), columns=["term", "margin_rate"])
    sums = [loans["sum_at_risk"][factors == factor] for factor in table["margin_rate"]]
    table.insert(1, "loans", [len(band) for band in sums])
    table.insert(2, "sum_at_risk", [band.sum() for band in sums])
    return table.assign(gross_margin=table["sum_at_risk"] * table["margin_rate"])


def _treaty(section: LifeTreatySection, loans: pd.DataFrame) -> LifeTreaty:
    lives = loans.groupby("life", sort=False).agg({"sum_at_risk": "sum", "mortality": "first"})
    sums, mortality = lives["sum_at_risk"].to_numpy(), lives["mortality"].to_numpy()
    return LifeTreaty(sums, mortality, section.limit, section.loading)


def _attachments(section: LifeTreatySection, treaty: LifeTreaty, treaties: int) -> list[float]:
    """The candidates in order, with the one in force, and infinity for no cover."""
    sizes = section.attachments
    if sizes is None:
        count = min(_DEFAULT_CANDIDATES, int(life_margin.COMBINATIONS ** (1 / treaties)) - 2)
        low, high = np.quantile(treaty.sums_at_risk, [0.2, 0.999])
        ladder = np.geomspace(min(low, treaty.sums_at_risk.mean() / 4), high, count)
        sizes = [float(f"{size:.2g}") for size in ladder]
    return sorted({*sizes, section.attachment, math.inf})


def _combination(
    name: str,
    at: tuple[int, ...],
    search: MarginSearch,
    requirement: RequiredMargin,
    sections: list[LifeTreatySection],
) -> dict[str, object]:
    sizes = ["no cover" if math.isinf(size) else amount(size) for size in search.at(at)]
    return {
        "combination": name,
        "attachments": "; ".join(
            f"{section.name}: {size}" for section, size in zip(sections, sizes, strict=True)
        ),
        "expected_cost": search.cost[at],
        "net_sum_at_risk": requirement.at_risk - search.ceded[at],
        "retained_share": 1 - search.ceded[at] / requirement.at_risk,
        "margin_on_provisions": requirement.on_provisions,
        "margin_on_sums_at_risk": requirement.on_sums_at_risk(search.ceded[at]),
        "required_margin": search.required[at],
        "available_margin": search.available[at],
        "cover_ratio": search.available[at] / search.required[at],
    }


def _advice(combinations: pd.DataFrame, target: float, reached: bool) -> str:
    now, pick = combinations.iloc[0], combinations.iloc[1]
    cover = f"{pick['cover_ratio']:.1%}"
    if reached:
        change = pick["expected_cost"] - now["expected_cost"]
        against = (
            f"That {'costs' if change > 0 else 'saves'} {amount(abs(change))} a year against the "
            f"treaties in force, which give {now['cover_ratio']:.1%}."
        )
        return (
            f"The cheapest retentions that reach a cover of {100 * target:.4g}% give {cover}. "
            f"{pick['attachments']}. "
            + (against if pick["attachments"] != now["attachments"] else "They are those in force.")
        )
    lacking = target * pick["required_margin"] - pick["available_margin"]
    message = (
        f"No combination of retentions reaches a cover of {100 * target:.4g}%. The nearest gives "
        f"{cover} ({pick['attachments']}). "
        f"With it, {amount(math.ceil(lacking))} more capital would work"
    )
    within_reach = math.floor(1000 * pick["cover_ratio"]) / 1000
    message += f", as would a target of {within_reach:.1%}." if within_reach > 0 else "."
    if pick["retained_share"] < life_margin.LEAST_RETAINED + 0.01:
        message += (
            " Ceding more cannot help: reinsurance counts for half of the sums at risk at most."
        )
    else:
        message += " Lower attachments or higher limits may also help."
    warn(message)
    return message


def _options(
    study: RetentionKeys,
    section: LifeTreatySection,
    treaty: LifeTreaty,
    sizes: list[float],
    chosen: float,
) -> pd.DataFrame:
    """One treaty's candidates by themselves. Deaths are rare, so their number is Poisson."""
    model = Compound(
        Poisson(float(treaty.mortality.sum())), observed_law(treaty.sums_at_risk, treaty.mortality)
    )
    # The premium moves every gain alike, so without one only the gains themselves are unknown.
    premium = section.premium or float(treaty.sums_at_risk @ treaty.mortality)
    account = Account(
        model, premium, study.cedant.expenses, section.loading, level=study.risk.level
    )
    covers = [Cover() if math.isinf(size) else Cover(size, section.limit) for size in sizes]
    table = compare_covers(account, covers, study.risk.measure).drop(
        columns=["commission", "ruin_probability", "cover_ratio"]
    )
    if section.premium is None:
        table[["expected_gain", "variation"]] = np.nan
    table.insert(0, "treaty", section.name)
    return table.assign(
        current=np.equal(sizes, section.attachment), recommended=np.equal(sizes, chosen)
    )
