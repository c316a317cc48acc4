"""Studies and results as users stored them in format 1. Add to these files; never rewrite them.

The stored numbers are the package's own, so they show that a result has moved, not that it is
right. The other tests do that.
"""

import json
from functools import cache
from pathlib import Path

import pytest

import actuarial as act
from actuarial.studies.results import read_results
from tests.compatibility.corrections import BY_DELAY, CORRECTED, PREDICTIVE

FORMAT_1 = Path(__file__).parent / "format_1"
KINDS = sorted(folder.name for folder in FORMAT_1.iterdir())


def stored(kind):
    return json.loads((FORMAT_1 / kind / "results.json").read_bytes())


@cache
def fresh(kind):
    return json.loads(act.run(FORMAT_1 / kind / "study.toml").to_json())


def moved(then, now):
    """The (table, column) of every stored cell that is not as it was. Sentences may be reworded."""
    found = set()
    for name, rows in then["tables"].items():
        for column in rows[0] if rows else ():
            old, new = ([row[column] for row in one["tables"][name]] for one in (then, now))
            if len(old) != len(new) or not all(map(same_cell, old, new)):
                found.add((name, column))
    return found


def same_cell(old, new):
    if isinstance(old, str) and old.endswith("."):
        return isinstance(new, str)
    return new == (pytest.approx(old, rel=1e-4, abs=1e-9) if isinstance(old, float) else old)


@pytest.mark.parametrize("kind", KINDS)
def test_stored_results_open_whole(kind):
    assert json.loads(read_results(FORMAT_1 / kind / "results.json").to_json()) == stored(kind)


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_study_gives_every_stored_number_but_those_corrected(kind):
    assert fresh(kind)["inputs"] == stored(kind)["inputs"]
    assert moved(stored(kind), fresh(kind)) == {key[1:] for key in CORRECTED if key[0] == kind}


def test_chain_ladder_on_the_counts_gives_back_what_the_delays_moved():
    result = act.run(FORMAT_1 / "treaty/study.toml", {"claims.development": "chain_ladder"})
    still_moved = moved(stored("treaty"), json.loads(result.to_json()))
    assert BY_DELAY not in {CORRECTED["treaty", *place] for place in still_moved}


def test_the_thesiss_keys_give_back_the_plug_in_scrs():
    keys = {"parameter_risk": False, "dependence": {"rule": "thesis", "sample": "residuals"}}
    for row in stored("capital")["tables"]["classes"]:
        chosen = {"threshold": row["threshold"] or "none", "attritional": row["attritional_law"]}
        chosen |= {"severity": row["severity"] or "auto", "develop_open_claims": "thesis"}
        keys |= {f"classes.{row['class']}.{key}": value for key, value in chosen.items()}
    result = act.run(FORMAT_1 / "capital/study.toml", keys)
    still_moved = moved(stored("capital"), json.loads(result.to_json()))
    assert [
        place for place in still_moved if CORRECTED.get(("capital", *place)) == PREDICTIVE
    ] == []


def test_one_number_that_moves_is_noticed():
    changed = stored("capital")
    changed["tables"]["totals"][0]["scr"] *= 1.001
    assert moved(stored("capital"), changed) == {("totals", "scr")}


def test_a_newer_format_is_refused_by_name(tmp_path):
    (tmp_path / "results.json").write_text('{"format": 2}', encoding="utf-8")
    with pytest.raises(act.InputError, match="format 2"):
        read_results(tmp_path / "results.json")
