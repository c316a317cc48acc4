from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from actuarial import InputError
from actuarial.inputs import history as module
from actuarial.inputs.history import read_history
from actuarial.inputs.source import Source
from actuarial.notices import collect_warnings

COLUMNS = ["claim_id", "class", "origin_year", "reporting_year", "paid", "outstanding", "recovered"]
RECORDS = pd.DataFrame(
    [
        ("A", "Grêle", 2016, 2016, 10.5, 90, 0),
        ("A", "Grêle", 2016, 2018, 1130.5, 0, 20),  # no record in 2017
        ("B", "Grêle", 2016, 2017, 40, 0, 0),  # reported late
        ("C", "Grêle", 2018, 2018, 0, 70, 0),  # 2017 has no claims
    ],
    columns=COLUMNS,
)
MOVES = [[100.5, 40, 1010], [0, 0, 0], [70, 0, 0]]
THESIS = pd.DataFrame(
    {
        "REPORTING_YEAR": [f"31/12/{year}" for year in RECORDS["reporting_year"]],
        "LIB_CLASS": "Grêle",
        "CLAIM_IDENTIFIER": RECORDS["claim_id"],
        "ORIGIN_PERIOD": [f"31/12/{year}" for year in RECORDS["origin_year"]],
        "PT": [10.5, 1120, 40, 0],
        "PT_A": [0, 10.5, 0, 0],
        "SAP": RECORDS["outstanding"],
        "RE": [0, 15, 0, 0],
        "RE_A": [0, 5, 0, 0],
        "RAE": [0, 0, 0, 30],
    }
)
WRITERS = {
    "parquet": lambda frame, path: frame.to_parquet(path),
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "bom": lambda frame, path: frame.to_csv(path, index=False, encoding="utf-8-sig"),
    "french": lambda frame, path: frame.to_csv(
        path, index=False, sep=";", decimal=",", encoding="cp1252"
    ),
}


def read(frame, folder, form="parquet", options=None, **source):
    path = folder / f"claims [é] 'x'.{form}"
    WRITERS[form](frame, path)
    with collect_warnings() as warnings:
        history = read_history(Source(path, **source), 2019, **(options or {}))
    return SimpleNamespace(**vars(history), warnings=tuple(warnings))


@pytest.fixture
def only_duckdb(monkeypatch):
    """Treat every file as too large for the common reader."""
    monkeypatch.setattr(module, "_UNTIDY_BYTES", 0)


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize("frame", [RECORDS, THESIS], ids=["ours", "thesis"])
def test_both_layouts_in_every_tidy_form(tmp_path, only_duckdb, frame, form):
    history = read(frame[::-1], tmp_path, form)
    found = history.classes["Grêle"]
    np.testing.assert_array_equal(found.moves, MOVES)
    np.testing.assert_array_equal(found.reported, [[1, 1, 0], [0, 0, 0], [1, 0, 0]])
    assert found.open_moves.sum() == 70
    assert (history.reading.rows_read, history.warnings) == (4, ())


@pytest.mark.parametrize("frame", [RECORDS, THESIS], ids=["ours", "thesis"])
def test_a_dataframe_a_workbook_and_an_untidy_csv(tmp_path, frame):
    frame.to_excel(tmp_path / "h.xlsx", index=False, startrow=2)
    text = frame.to_csv(index=False, sep=";", decimal=",").replace(";11", ";1 1")
    (tmp_path / "h.csv").write_text(text, encoding="utf-8")
    for file in (frame, tmp_path / "h.xlsx", tmp_path / "h.csv"):
        np.testing.assert_array_equal(
            read_history(Source(file), 2019).classes["Grêle"].moves, MOVES
        )


def test_a_folder_of_parquet_files_with_dates_for_years(tmp_path):
    dated = RECORDS.assign(reporting_year=pd.to_datetime(THESIS["REPORTING_YEAR"], dayfirst=True))
    dated[:1].to_parquet(tmp_path / "1.parquet")
    dated[1:].to_parquet(tmp_path / "2.parquet")
    np.testing.assert_array_equal(
        read_history(Source(tmp_path), 2019).classes["Grêle"].moves, MOVES
    )


def test_expected_recoveries_only_when_asked_for(tmp_path):
    history = read(THESIS, tmp_path, options={"expected_recoveries": True})
    assert history.classes["Grêle"].moves[2, 0] == 40


def test_payments_of_one_year_are_not_taken_for_payments_to_date(tmp_path):
    with pytest.raises(InputError, match='"PT_A", that of the years before, is missing'):
        read(THESIS.drop(columns="PT_A"), tmp_path)


def test_units_and_headings_that_are_not_sql(tmp_path):
    heading = 'x"; DROP TABLE raw; --'
    renamed = RECORDS.rename(columns={"paid": heading})
    history = read(renamed, tmp_path, unit="thousands", columns={"paid": heading})
    np.testing.assert_array_equal(history.classes["Grêle"].moves, 1000 * np.array(MOVES))
    in_thousands = RECORDS.rename(columns={name: f"{name} (k€)" for name in COLUMNS[4:]})
    assert read(in_thousands, tmp_path, "csv").classes["Grêle"].moves[2, 0] == 70_000


def test_a_mark_that_may_group_thousands_is_not_guessed(tmp_path, only_duckdb):
    (tmp_path / "h.csv").write_text(";".join(COLUMNS) + "\nA;x;2016;2016;1.250;0;0\n", "utf-8")
    with pytest.raises(InputError, match=r'row 2, column "paid": "1\.250"'):
        read_history(Source(tmp_path / "h.csv"), 2019)


def test_impossible_records_are_counted_with_examples(tmp_path):
    extra = [("D", "Grêle", 2018, 2017, 1, 0, 0), ("B", "Grêle", 2017, 2018, 40, 0, 0)]
    frame = pd.concat([RECORDS, RECORDS[:2], pd.DataFrame(extra, columns=COLUMNS)])
    with pytest.raises(InputError) as caught:
        read(frame, tmp_path, "csv")
    early, duplicate, moved = str(caught.value).splitlines()
    assert "1 record has" in early and 'row 8, claim "D"' in early and "before it happened" in early
    assert "2 records have" in duplicate and 'row 6, claim "A"' in duplicate
    assert "another origin year" in moved and 'row 9, claim "B"' in moved


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize(
    ("column", "cell"),
    [("paid", "abc"), ("paid", "inf"), ("origin_year", "2016.5"), ("claim_id", ""), ("class", "")],
)
def test_a_cell_that_cannot_be_read_is_located(tmp_path, monkeypatch, large, column, cell):
    if large:
        monkeypatch.setattr(module, "_UNTIDY_BYTES", 0)
    frame = RECORDS.astype(object)
    frame.loc[2, column] = cell
    with pytest.raises(InputError, match=f'row 4, column "{column}"'):
        read(frame, tmp_path, "csv")


@pytest.mark.parametrize("content", [None, b"", b"PAR1 cut short", b"a,b\n1,2\n"])
def test_a_file_that_is_no_history_is_refused(tmp_path, content):
    if content is not None:
        (tmp_path / "h.parquet").write_bytes(content)
    with pytest.raises(InputError, match=r"h\.parquet"):
        read_history(Source(tmp_path / "h.parquet"), 2019)


@pytest.mark.parametrize(
    ("record", "words", "used"),
    [
        (("C", "Grêle", 2018, 2019, 5, 0, 0), "1 record reported in 2019 or later", 4),
        (("Z", "Grêle", 1998, 2017, 5, 0, 0), "1 record of origin years before 2016", 4),
        (("Z", "Grêle", 2016, 2016, 5, 9, 0), "1 claim stop before 2018", 5),
        (("Z", "Grêle", 2018, 2018, None, 9, 0), "read as nil, in 1 row", 5),
        (("Z", "Grêle", 2018, 2018, 5, 0, -99), "recoveries are negative", 5),
        (("B", "Fire", 2016, 2018, 40, 0, 0), "stop in one class and go on in another", 5),
    ],
)
def test_a_doubtful_record_is_never_silent(tmp_path, record, words, used):
    history = read(pd.DataFrame([*RECORDS.to_numpy().tolist(), record], columns=COLUMNS), tmp_path)
    assert sum(words in warning for warning in history.warnings) == 1
    assert sum(history.rows_used.values()) == used


def test_spellings_of_one_class_are_merged(tmp_path):
    history = read(RECORDS.assign(**{"class": ["Grêle", "GRÊLE ", "Grêle", "grêle"]}), tmp_path)
    np.testing.assert_array_equal(history.classes["Grêle"].moves, MOVES)


def test_only_the_largest_claims_are_kept_and_the_rest_are_bounded(tmp_path):
    found = read(RECORDS, tmp_path, options={"largest": 1}).classes["Grêle"].largest
    assert found.moves.tolist() == [[100.5, 0, 1010], [70, 0, 0]]
    assert found.is_open.tolist() == [False, True]
    assert found.floor == pytest.approx([40, 0, 0], rel=1e-5)
