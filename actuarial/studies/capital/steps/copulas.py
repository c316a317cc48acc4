"""Copulas in a capital study: inside each class, then between classes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from actuarial.capital.class_model import ClassModel, Pair
from actuarial.capital.joint_loss import Marginal, law_of_sum
from actuarial.capital.link import FitRules, Link, fit_link, join, link_interval
from actuarial.capital.screen import Evidence, paired_samples, screen_pairs
from actuarial.models.copula import FAMILIES, Copula
from actuarial.notices import about, collect_warnings, warn
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.studies.capital.schema.dependence import CopulaSection, DependenceSection
from actuarial.summaries import Summarised, named_values
from actuarial.wording import amount

_PARTS = ("attritional", "large")
_RISE_BY_SAMPLE, _RISE_BY_FAMILY = 0.02, 0.10


@dataclass(frozen=True, eq=False)
class JoinedClass(Summarised):
    """A class's whole annual loss. ``link`` and ``evidence`` are None if it has no large claims."""

    loss: Marginal
    scr: float
    interval: tuple[float, float]
    link: Link | None = None
    evidence: Evidence | None = None

    def summary(self) -> pd.DataFrame:
        """The SCR, and its 90% interval."""
        return named_values(scr=self.scr, low=self.interval[0], high=self.interval[1])


@dataclass(frozen=True, eq=False)
class JoinedPairs(Summarised):
    """Every pair's samples and test, and the links of those that passed."""

    evidence: dict[Pair, Evidence]
    screen: pd.DataFrame
    links: dict[Pair, Link]

    def summary(self) -> pd.DataFrame:
        """Each pair's Kendall's tau, and whether it is flagged."""
        return self.screen[["class", "other_class", "tau", "adjusted_p_value", "flagged"]]


def fit_rules(study: CapitalKeys) -> FitRules:
    """The study's say in fitting and choosing copulas."""
    keys = study.dependence
    return FitRules(keys.method, keys.choose, keys.p_values, keys.negative_credit, study.seed)


def join_class(study: CapitalKeys, model: ClassModel) -> JoinedClass:
    """Join attritional with large. Nothing here depends on the other classes."""
    small, large = model.attritional, model.large
    if large is None:
        return JoinedClass(Marginal.of(small.loss), small.scr, small.interval)
    section = study.classes.get(model.name)
    wishes = section.copula if section else CopulaSection.model_validate({})
    kind = wishes.sample or study.dependence.sample
    drawn = kind == "replicates" and wishes.tau is None
    margins = Marginal.of(small.loss), Marginal.of(large.loss)
    evidence = paired_samples(
        dict(zip(_PARTS, (small.triangle, large.triangle), strict=True)),
        dict(zip(_PARTS, (small.rates, large.rates), strict=True)),
        replicates=study.dependence.replicates if drawn else 0,
        seed=study.seed,
    )[_PARTS]
    if wishes.tau is not None:
        link = join(*margins, _given_copula(study, wishes.family or "gaussian", wishes.tau))
    else:
        rules = fit_rules(study)
        rules = replace(rules, choose=wishes.family or rules.choose)
        link = _fitted_link(margins, evidence, kind, rules)
    loss = law_of_sum(*margins, link.copula)
    return JoinedClass(loss, link.scr, link_interval(small, large, link), link, evidence)


def _given_copula(study: CapitalKeys, family: str, tau: float) -> Copula | None:
    df = study.dependence.student_df if family == "student" else None
    return None if tau == 1 else Copula.from_tau(family, tau, df)


def _fitted_link(
    margins: tuple[Marginal, Marginal], evidence: Evidence, kind: str, rules: FitRules
) -> Link:
    sample = evidence.sample(kind)
    if sample is None:
        warn(
            "There are too few data to fit a copula between attritional and large claims, so "
            "their SCRs are added. The class's key copula.tau can set one."
        )
        return join(*margins, None)
    if sample.kind != kind:
        warn(
            "The triangles cannot support a copula between attritional and large claims, so it "
            f"is fitted to {sample.size:.0f} yearly losses."
        )
    link = fit_link(*margins, sample, rules)
    _warn_of_rival_family(link)
    yearly = evidence.yearly
    if yearly and yearly is not sample and link.copula:
        found = yearly.concordance
        if found.p_value < 0.05 and found.low > link.copula.tau:
            with collect_warnings():  # they concern a fit that is not the one in use
                other = fit_link(*margins, yearly, replace(rules, p_values="none"))
            if other.scr > (1 + _RISE_BY_SAMPLE) * link.scr:
                warn(
                    "Attritional and large claims move together more from year to year (Kendall's "
                    f"tau {found.tau:.2f}) than in the copula used ({link.copula.tau:.2f}). With "
                    f'the class\'s copula.sample = "yearly" its SCR would be {amount(other.scr)}, '
                    f"not {amount(link.scr)}."
                )
    return link


def _warn_of_rival_family(link: Link) -> None:
    if link.choice:
        plausible = link.choice.table.dropna(subset="mean_rank").set_index("family")["scr"]
        if (rise := plausible.max() / link.scr - 1) > _RISE_BY_FAMILY:
            warn(
                f"The {FAMILIES[plausible.idxmax()].label} copula joins attritional and large "
                f"claims about as well as the one used, and gives an SCR {rise:.0%} higher. The "
                "class's key copula.family can choose it."
            )


def join_pairs(
    study: CapitalKeys,
    models: Mapping[str, ClassModel],
    classes: Mapping[str, JoinedClass],
    progress: Callable[[str], None],
) -> JoinedPairs:
    """Screen every pair of classes, and fit those that pass."""
    keys = study.dependence
    drawn = keys.sample == "replicates" or keys.screen == "thesis"
    evidence = paired_samples(
        {name: model.triangle for name, model in models.items()},
        {name: model.rates for name, model in models.items()},
        replicates=keys.replicates if drawn else 0,
        seed=study.seed,
    )
    screen = screen_pairs(
        evidence, sample=keys.sample, screen=keys.screen, significance=keys.significance
    )
    _warn_of_samples(keys, screen)
    links = {}
    passed = screen["flagged"] & ((screen["tau"] > 0) | keys.negative_credit)
    for one, other in screen.loc[passed, ["class", "other_class"]].to_numpy():
        if sample := evidence[one, other].sample(keys.sample):
            progress(f"joining {one} with {other}")
            with about(f"{one} with {other}"):
                losses = classes[one].loss, classes[other].loss
                links[one, other] = fit_link(*losses, sample, fit_rules(study))
    return JoinedPairs(evidence, screen, links)


def _warn_of_samples(keys: DependenceSection, screen: pd.DataFrame) -> None:
    if keys.screen == "thesis" and len(screen):
        warn(
            f"The thesis's screen takes {keys.replicates:,} replicates for as many years, so it "
            "flags many pairs that are independent."
        )
    fallen_back = screen[screen["sample"] == "yearly"]
    if keys.sample != "yearly" and len(fallen_back):
        warn(
            f"The triangles cannot support a test or a fit for {name_pairs(fallen_back)}, so the "
            "yearly losses are used."
        )
    if len(untested := screen[screen["sample"].isna()]):
        warn(f"There are too few shared data to measure dependence for {name_pairs(untested)}.")


def name_pairs(pairs: pd.DataFrame, most: int = 4) -> str:
    """A few of a table's pairs, for a sentence."""
    names = [f"{one} with {other}" for one, other in pairs[["class", "other_class"]].to_numpy()]
    return "; ".join(names[:most]) + (f"; and {len(names) - most} more" * (len(names) > most))
