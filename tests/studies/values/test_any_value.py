"""No value of any key gives a traceback, in the file or after --set."""

import os
import random
from functools import cache

import pytest

from actuarial.bundled import KINDS
from actuarial.studies.study_file import schema_of, sections_in
from tests.studies.values.trials import STUDIES, Trial, every_key, trials_of

TRIALS = os.environ.get("TRIALS", "10")  # of each kind, that are run to the end

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::RuntimeWarning")]


@cache
def trials(kind):
    draw = random.Random(1)
    keys = [places for key, places in every_key().items() if key[0] == kind]
    return [trial for places in keys for trial in trials_of(places, draw)]


def attempt(command, trial, top, by_set):
    study = trial.arguments(top, by_set)
    for words in (["check", *study], ["run", *study, "--out", top / "out", "--no-report"]):
        done = command(*words)
        assert done.status in (0, 2) and "Traceback" not in done.output, f"{trial}\n{done.output}"
    return done


def sections(section):
    inner = [
        one for field in section.model_fields.values() for one in sections_in(field.annotation)
    ]
    return {section}.union(*map(sections, inner))


def test_every_key_of_every_section_is_tried():
    assert set(every_key()) == {
        (kind, section, field.alias or name)
        for kind in KINDS
        for section in sections(schema_of(kind))
        for name, field in section.model_fields.items()
    }


@pytest.mark.parametrize("study", STUDIES)
def test_the_studies_themselves_run_with_no_slip(command, tmp_path, study):
    done = attempt(command, Trial(study), tmp_path, by_set=False)
    assert done.status == 0 and "with a point" not in done.output and "marks" not in done.output


@pytest.mark.parametrize("kind", KINDS)
def test_any_value_is_run_or_refused(command, tmp_path, kind):
    """Every value meets the schema. A sample of those that pass, and of the rest, is run."""
    draw, passed, refused = random.Random(2), [], []
    for trial in trials(kind):
        (passed if trial.is_accepted else refused).append(trial)
    for trial in draw.sample(refused, 100):
        attempt(command, trial, tmp_path, draw.random() < 0.5)
    for trial in passed if TRIALS == "all" else draw.sample(passed, int(TRIALS)):
        attempt(command, trial, tmp_path, draw.random() < 0.5)
