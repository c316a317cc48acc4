"""The steps of a capital study, in order."""

import numpy as np
import pandas as pd

from actuarial.capital.class_model import ClassModel
from actuarial.errors import InputError
from actuarial.notices import about, give, warn
from actuarial.studies.capital.read import CapitalData, read
from actuarial.studies.capital.schema import CapitalKeys
from actuarial.studies.capital.steps.classes import ClassStudy
from actuarial.studies.capital.steps.copulas import JoinedClass, JoinedPairs, join_pairs
from actuarial.studies.capital.steps.portfolio import Portfolio, aggregate
from actuarial.studies.capital.tables.classes import COLUMNS, stacked
from actuarial.studies.capital.tables.portfolio import portfolio_tables
from actuarial.studies.reader import Reader
from actuarial.studies.steps import step
from actuarial.studies.study import Study
from actuarial.wording import suggestion


class CapitalStudy(Study[CapitalKeys, CapitalData]):
    """From claim records to each class's SCR and the portfolio's. :func:`open_study` makes one.

    References
    ----------
    Tchakoute Njeunkam, chapters 1 to 8.
    """

    def _read(self, reader: Reader) -> CapitalData:
        return read(self.keys, reader)

    def _tabulate(self) -> dict[str, pd.DataFrame]:
        tables = {name: stacked(self.classes.values(), name) for name in COLUMNS}
        whole = {"totals": pd.DataFrame({"matrix": ["final"], "scr": [np.nan]})}
        if self.portfolio:
            whole = portfolio_tables(
                self.portfolio, self.models, self.keys.dependence.negative_credit
            )
        return {"classes": tables.pop("classes"), **whole, **tables}

    @step
    def classes(self) -> dict[str, ClassStudy]:
        """Each class by name, with steps of its own."""
        names = self.data.classes
        if self.only is not None and self.only not in names:
            hint = suggestion(self.only, names)
            raise InputError(f'--only "{self.only}" is not a class of this study. {hint}')
        return {name: ClassStudy(self, name) for name in names if self.only in (None, name)}

    @step
    def models(self) -> dict[str, ClassModel]:
        """The classes that have an SCR. One that has none says why, and stops no other."""
        for name, one in self.classes.items():
            self._say(f"modelling {name}")
            with about(name):
                for notice in one._notices():
                    give(notice)
        return {name: one.model for name, one in self.classes.items() if one.model}

    @property
    def _joined(self) -> dict[str, JoinedClass]:
        return {name: one.joined for name, one in self.classes.items() if one.joined}

    @step
    def pairs(self) -> JoinedPairs | None:
        """The screen of every pair of classes, and the copulas of those that pass."""
        return join_pairs(self.keys, self.models, self._joined, self._say) if self.models else None

    @step
    def portfolio(self) -> Portfolio | None:
        """The final matrix and the total SCR; None if no class has an SCR."""
        if self.pairs is None:
            return None
        if self.only is not None:
            warn(f"Only {self.only} was run, so the totals are its own and not the portfolio's.")
        self._say("aggregating the classes")
        return aggregate(self.keys, self.models, self._joined, self.pairs, self.data.dependence)

    def pick(self, mcc: object = None, *, large: bool = False) -> ClassStudy:
        """The class named, or else the modelled class with the most at stake in large claims.

        With ``large``, a class that has no large claims model gives way to one that has.
        """
        if mcc not in (None, ""):
            if str(mcc) not in self.classes:
                raise InputError(
                    f'mcc "{mcc}" is not a class. {suggestion(str(mcc), self.classes)}'
                )
            if not large or self.classes[str(mcc)].has_large:
                return self.classes[str(mcc)]

        def stake(one: ClassStudy) -> tuple[bool, float]:
            return bool(one.model), one.model.large.scr if one.model and one.model.large else 0.0

        return max(self.classes.values(), key=stake)
