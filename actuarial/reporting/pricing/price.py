"""The first sheet: each layer's terms, views, blend, premium and quote."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from actuarial.notices import collect_warnings
from actuarial.reinsurance.layer_price import LayerPrice
from actuarial.reinsurance.pricing import VIEWS
from actuarial.reinsurance.view_doubts import VIEW_NAMES
from actuarial.reporting.pricing.cells import (
    FACTOR,
    LIMIT,
    MONEY,
    NO_LIMIT,
    SHARE,
    WHOLE,
    Sheet,
    Terms,
)
from actuarial.studies.treaty.steps import TreatyStudy

_KEY = {
    "input": "Input: change it, and the formulas follow.",
    "pasted": "Pasted from the model: it does not follow. Run the study again for a new figure.",
}
_STALE = "The terms have changed: the pasted figures below do not follow."
_BASES = {"std": "Standard deviation", "capital": "VaR less the mean", "tvar": "TVaR less the mean"}


class PriceSheet:
    """The terms are written first, since the other sheets refer to them."""

    def __init__(self, sheet: Sheet, study: TreatyStudy) -> None:
        self._sheet, self._study = sheet, study
        self._rows: dict[str, int] = {}
        unit = study.currency or "the files' currency"
        sheet.lines(study.name, f"Treaty for {study.keys.year}. Amounts in {unit}.")
        for look, words in _KEY.items():
            sheet.text(sheet.free, 0, words, look)
            sheet.free += 1
        sheet.free += 1
        terms = study.keys.price
        self.subject_premium = self._general("Subject premium", study.experience.estimate, MONEY)
        self._expenses = self._general("Expenses, as a share of the premium", terms.expenses, SHARE)
        self._load = self._general("Risk load, as a share of its basis", terms.load, SHARE)
        self._minimum = self._general("Minimum rate on line", terms.minimum_rate_on_line, SHARE)
        self._discount = self._discounting()
        sheet.free += 1
        sheet.headings(sheet.free, ["Layer", *study.layers])
        sheet.free += 1
        self.terms = {
            one.name: self._terms(at, one) for at, one in enumerate(study.prices, start=1)
        }
        sheet.page.set_column(0, 0, 74)
        sheet.page.set_column(1, max(len(study.layers), 12), 22)

    def _general(self, label: str, figure: float | None, numbers: str) -> str:
        return self._sheet.value(
            self._row(label), 1, math.nan if figure is None else figure, numbers
        )

    def _row(self, label: str, look: str = "text") -> int:
        """A line is added when it is first asked for."""
        if label not in self._rows:
            self._rows[label] = self._sheet.free
            self._sheet.text(self._sheet.free, 0, label, look)
            self._sheet.free += 1
        return self._rows[label]

    def _discounting(self) -> str:
        sheet, keys = self._sheet, self._study.keys
        if keys.patterns.payment is None:
            return "1"
        interest = self._general("Interest", keys.price.interest, SHARE)
        paid, years = (self._row(one) for one in ("Share of the loss paid…", "… in year"))
        shares = np.diff(keys.patterns.payment.pattern("payment")[0], prepend=0)
        for year, share in enumerate(shares):
            sheet.value(paid, year + 1, share, SHARE)
            sheet.value(years, year + 1, year, WHOLE, "text")
        each, times = (sheet.range(row, 1, row, shares.size) for row in (paid, years))
        formula = f"SUMPRODUCT({each}/(1+{interest})^{times})"
        return sheet.formula(
            self._row("Discount factor"), 1, formula, keys.loading().discount, FACTOR
        )

    def _terms(self, column: int, priced: LayerPrice) -> Terms:
        sheet, layer = self._sheet, priced.layer
        limit = sheet.value(self._row("Limit"), column, layer.limit, LIMIT)
        attachment = sheet.value(self._row("Attachment"), column, layer.attachment, MONEY)
        aad = sheet.value(self._row("Annual aggregate deductible"), column, layer.aad, MONEY)
        counted, row = self._row("Reinstatements"), self._row("Annual limit")
        if layer.reinstatements is None:
            annual = sheet.value(row, column, layer.annual_limit, LIMIT)
        else:
            count = sheet.value(counted, column, len(layer.reinstatements), WHOLE)
            annual = sheet.formula(row, column, f"({count}+1)*{limit}", layer.annual_limit, LIMIT)
        terms = Terms(limit, attachment, aad, annual)
        as_run = (layer.limit, layer.attachment, layer.aad, layer.annual_limit)
        same = ",".join(
            f"{cell}={min(one, NO_LIMIT):.15G}" for cell, one in zip(terms, as_run, strict=True)
        )
        row = self._row("Check on the terms", "quiet")
        sheet.formula(row, column, f'IF(AND({same}),"","{_STALE}")', "", "General", "alert")
        sheet.page.set_row(row, 48)
        return terms

    def write_the_rest(self, burning: Mapping[str, tuple[str, str]]) -> None:
        """``burning`` has each layer's burning cost as formulas, before annual terms and after."""
        sheet, study = self._sheet, self._study
        layers = list(enumerate(study.prices, start=1))
        self._section("The views")
        views = [self._views(at, one, burning.get(one.name)) for at, one in layers]
        self._section("The blend")
        selected = [self._blend(at, one, views[at - 1]) for at, one in layers]
        self._section("The premium")
        premiums = [self._premium(at, one, selected[at - 1]) for at, one in layers]
        self._section("The quote")
        for at, one in layers:
            self._quote(at, one, selected[at - 1], *premiums[at - 1])
        sheet.page.set_portrait()
        sheet.page.print_area(0, 0, sheet.free + 1, len(layers) + 1)
        if len(study.experience.years) and not burning:
            said = "The claims are too many to list, so the burning cost is pasted too."
            sheet.text(sheet.free + 1, 0, said, "alert")

    def _section(self, title: str) -> None:
        self._sheet.headings(self._sheet.free + 1, [title, *self._study.layers])
        self._sheet.free += 2

    def _views(self, column: int, priced: LayerPrice, burning: tuple[str, str] | None) -> list[str]:
        """The ranges of the three views, before the annual terms and after them."""
        sheet, ranges = self._sheet, []
        stages = ((", before annual terms", priced.before_terms), ("", priced.views))
        for stage, (when, figures) in enumerate(stages):
            for view in VIEWS:
                row = self._row(VIEW_NAMES[view].capitalize() + when)
                if view == "burning_cost" and burning:
                    sheet.formula(row, column, burning[stage], figures[view], MONEY)
                else:
                    sheet.value(row, column, figures[view], LIMIT, "pasted")
            ranges.append(sheet.range(row - 2, column, row, column))
        return ranges

    def _blend(self, column: int, priced: LayerPrice, views: list[str]) -> str:
        sheet, keys = self._sheet, self._study.keys
        for view in VIEWS:
            row = self._row(f"Weight on {VIEW_NAMES[view]}")
            sheet.value(row, column, priced.weights[view], SHARE)
        weights = sheet.range(row - 2, column, row, column)
        check = (
            f'IF(ABS(SUM({weights})-1)>0.0001,"They do not add to 100%.",IF('
            f'SUMPRODUCT(({weights}>0)*ISBLANK({views[0]}))>0,"A view is missing.",""))'
        )
        sheet.formula(
            self._row("Check on the weights", "quiet"), column, check, "", "General", "alert"
        )
        blended = self._row("Blend, before annual terms")
        effect = self._row("Share of it that the annual terms leave")
        row, loss = self._row("Selected loss", "result"), priced.selected_loss
        if math.isnan(loss):
            sheet.text(row, column, "no view gives one", "result")
            return ""
        if keys.layers[column - 1].weights or keys.price.weights:
            most = f"{self.terms[priced.name].annual_limit}" + f"*{1 + priced.alae_ratio!r}" * bool(
                priced.alae_ratio
            )
            formula = f"MIN(SUMPRODUCT({weights},{views[1]}),{most})"
            return sheet.formula(row, column, formula, loss, MONEY, "result")
        before = sum(
            share * priced.before_terms[view] for view, share in priced.weights.items() if share
        )
        blend = sheet.formula(blended, column, f"SUMPRODUCT({weights},{views[0]})", before, MONEY)
        left = sheet.value(effect, column, loss / before if before else 1.0, SHARE, "pasted")
        return sheet.formula(row, column, f"{blend}*{left}", loss, MONEY, "result")

    def _premium(self, column: int, priced: LayerPrice, selected: str) -> tuple[str, str]:
        """The cells of the deposit premium, and of what reinstatements add to it."""
        sheet, price, loading = self._sheet, priced.price, priced.loading
        rows = [
            self._row(label)
            for label in (
                "Selected loss, discounted",
                f"Basis of the risk load, over the loss ({_BASES.get(loading.basis, 'the mean')})",
                "Risk load",
                "Expected reinstatement premium, over the deposit premium",
                "Premium before any minimum",
            )
        ]
        row, on_premium, on_line = (
            self._row("Deposit premium", "result"),
            self._row("Rate on subject premium"),
            self._row("Rate on line"),
        )
        if price is None or math.isinf(price.premium):
            sheet.text(row, column, "no price", "result")
            return "", ""
        limit, needed, added = self.terms[priced.name].limit, "0", ""
        if selected:
            loss, recovery = priced.selected_loss * loading.discount, priced.recovery
            with collect_warnings():  # the study has given them
                basis = (
                    replace(loading, load=1).risk_load(recovery) / recovery.mean()
                    if recovery
                    else 1.0
                )
            ratio = price.reinstatement_premium / price.premium if price.premium else 0.0
            discounted = sheet.formula(rows[0], column, f"{selected}*{self._discount}", loss, MONEY)
            scale = sheet.value(
                rows[1], column, basis, FACTOR, "text" if loading.basis == "mean" else "pasted"
            )
            load = sheet.formula(
                rows[2], column, f"{self._load}*{scale}*{discounted}", price.risk_load, MONEY
            )
            added = sheet.value(rows[3], column, ratio, SHARE, "pasted")
            formula = f"({discounted}+{load})/(1-{self._expenses})/(1+{added})"
            unfloored = (loss + price.risk_load) / (1 - loading.expenses) / (1 + ratio)
            needed = sheet.formula(rows[4], column, formula, unfloored, MONEY)
        floor = f"IF({limit}<{NO_LIMIT:.0E},{self._minimum}*{limit},0)"
        premium = sheet.formula(
            row, column, f"MAX({needed},{floor})", price.premium, MONEY, "result"
        )
        if priced.subject_premium:
            rate = price.premium / priced.subject_premium
            sheet.formula(on_premium, column, f"{premium}/{self.subject_premium}", rate, SHARE)
        if math.isfinite(priced.layer.limit):
            rate = price.premium / priced.layer.limit
            sheet.formula(on_line, column, f"{premium}/{limit}", rate, SHARE)
        return premium, added

    def _quote(
        self, column: int, priced: LayerPrice, selected: str, premium: str, added: str
    ) -> None:
        sheet, quotes = self._sheet, self._study.quotes
        figures = quotes.iloc[column - 1].to_dict() if len(quotes) else {}
        for name, short in (("quoted", "quote"), ("expiring", "expiring")):
            if name == "expiring" and "expiring_premium" not in figures:
                continue
            words = name.capitalize()
            given = figures.get(f"{name}_premium", math.nan)
            offered = sheet.value(self._row(f"{words} premium"), column, given, MONEY)
            income = f"{offered}*(1+{added})"
            lines = {
                f"{name}_loss_ratio": ("expected loss ratio", f"{selected}/({income})", SHARE),
                f"{name}_profit": (
                    "expected profit",
                    f"{income}*(1-{self._expenses})-{selected}*{self._discount}",
                    MONEY,
                ),
                f"{short}_to_technical": (
                    "over the deposit premium",
                    f"{offered}/{premium}",
                    SHARE,
                ),
            }
            for key, (label, formula, numbers) in lines.items():
                row = self._row(f"{words}: {label}")
                if added:
                    known = f'IF(AND({offered}>0,{premium}>0),{formula},"")'
                    sheet.formula(row, column, known, figures.get(key, math.nan), numbers)
            chance = figures.get(f"{name}_loss_probability", math.nan)
            sheet.value(self._row(f"{words}: chance of a loss"), column, chance, SHARE, "pasted")
