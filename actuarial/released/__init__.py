"""The names that released notebooks use and that have since moved. All their adapters are here.

Nothing else in the package should use them.
"""

import re
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# By module as released, each old name and what stands for it: a name in that same module, or
# "module:name". Under "*" is the module, or the object, that has all the names.
_TABLE = """
capital.final_matrix: *=capital.matrix_rules final_matrix=released.capital:final_matrix
    Override=capital.matrix_rules:CorrelationOverride
    matrix_of=capital.matrix_rules:correlation_matrix
capital.joint_loss: Margin=Marginal simulated_scr=sample_scr
capital.screen: gather_evidence=paired_samples
capital.standard_formula: premium_risk=standard_premium_risk
errors: amount=wording:amount collect_warnings=notices:collect_warnings
models.extremes: largest=largest_claims
plots.class_scr: yearly_rates=attritional_rates attritional_laws=attritional_fits
    large_laws=large_fits
plots.copulas: evidence=copula_diagnostics
plots.exposure: curves=exposure_curves
plots.fits: survival=severity_survival quantiles=severity_qq
plots.market: rates=market_rates shapes=market_shapes entrants=market_entrants curve=market_curve
    valley=mbbefd_valley prices=cedant_prices experience=cedant_experience
plots.portfolio: totals=scr_totals allocation=scr_allocation screen=dependence_screen
    waterfall=scr_waterfall
plots.price: views=price_views by_family=released.plots:by_family
    by_threshold=released.plots:by_threshold by_inflation=released.plots:by_inflation
plots.programme: stacked=who_pays
plots.retention: frontier=efficient_frontier
reinsurance.clauses: indexed=indexed_layer
reinsurance.life_margin: Requirement=RequiredMargin
reinsurance.loans: outstanding=loan_balance
reinsurance.market.pool: Pool=MarketPool
reinsurance.recommendation: recommend=recommend_cover
simulated.borrowers: borrowers=simulated.loans:simulate_loans
simulated.market: simulate=simulate_market
simulated.triangles: simulated_triangles=simulate_triangles
studies.bundled: *=bundled
studies.capital.class_display: *=released.notebooks:class_report
studies.capital.class_lessons: open_class=released.notebooks:open_class
studies.capital.class_tail_display: *=released.notebooks:class_report
studies.capital.portfolio_display: *=released.notebooks:portfolio_report
studies.display: *=display
studies.lessons: open_study=released.notebooks:open_study open_report=released.notebooks:open_report
studies.market.journal: *=studies.market.read.preparation
studies.market.report: *=released.notebooks:market_report
studies.market.verdicts: *=released.notebooks:market_verdicts
studies.results: rows_of=released.results:rows_of
studies.retention.life_report: *=released.notebooks:life_report
studies.retention.report: *=released.notebooks:retention_report
studies.treaty.programme_report: show_programme=released.notebooks:show_programme
"""
MOVED = {
    module: dict(move.split("=") for move in moves.split())
    for module, moves in re.findall(r"(?m)^(\S+):( .*(?:\n .*)*)", _TABLE)
}


def _look_up(module: str, name: str) -> Any:
    moves = MOVED[module]
    if name in moves:
        home, _, new = moves[name].rpartition(":")
        return getattr(import_module(f"actuarial.{home or module}"), new)
    if "*" in moves and not name.startswith("_"):
        home, _, holder = moves["*"].partition(":")
        found = import_module(f"actuarial.{home}")
        return getattr(getattr(found, holder) if holder else found, name)
    raise AttributeError(f"module 'actuarial.{module}' has no attribute {name!r}")


class _Importer:
    """Gives each of those modules its old names, and stands in for one that is gone."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> Any:
        if not name.startswith("actuarial.") or name.removeprefix("actuarial.") not in MOVED:
            return None
        real = PathFinder.find_spec(name, path)
        spec = ModuleSpec(name, self, origin=real and real.origin, loader_state=real)  # type: ignore[arg-type]
        spec.has_location = bool(real)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_look_up, module.__name__.removeprefix("actuarial."))
        if module.__spec__ and (real := module.__spec__.loader_state):
            module.__loader__ = real.loader
            real.loader.exec_module(module)


def install() -> None:
    sys.meta_path.insert(0, _Importer())
