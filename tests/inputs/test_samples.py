"""Whole studies: one cedant's files, saved in many ways, must give one price."""

import datetime
import json
import math
from pathlib import Path

import pandas as pd
import pytest
import xlwt
from typer.testing import CliRunner

from actuarial.cli import app
from actuarial.inputs.layouts import CEDANTS, CLAIMS, EXPOSURES, INDEX, PREMIUMS, PROFILE

MESSY = Path(__file__).parent / "fixtures" / "messy"
DATA = Path(__file__).parents[2] / "data"
SAMPLES = {
    "treaty/claims.csv": CLAIMS,
    "treaty/premiums.csv": PREMIUMS,
    "treaty/index.csv": INDEX,
    "treaty/profile.csv": PROFILE,
    "market/claims.csv": CLAIMS,
    "market/profiles.csv": PROFILE,
    "market/cedants.csv": CEDANTS,
    "market/cpi.csv": INDEX,
    "capital/exposures.csv": EXPOSURES,
}


def run(folder, table, file):
    """The command's outcome, with one of the study's files swapped."""
    options = ["--no-report", "--set", f"{table}.file={file}", "--out", str(folder)]
    return CliRunner().invoke(app, ["run", str(MESSY / "treaty.toml"), *options])


@pytest.mark.parametrize(
    "file",
    [
        path.name
        for kind in ("claims", "premiums", "profile")
        for path in sorted(MESSY.glob(f"{kind}*"))
    ],
)
def test_each_untidy_file_gives_the_same_price(tmp_path, file):
    table = Path(file).stem.split("_")[0]
    assert run(tmp_path, table, file).exit_code == 0
    (results,) = tmp_path.glob("*/results.json")
    (layer,) = json.loads(results.read_text(encoding="utf-8"))["tables"]["layers"]
    assert layer["burning_cost_rate"] == pytest.approx(0.02038408, abs=5e-9)
    assert layer["burning_cost"] == pytest.approx(2_140_328.35, abs=0.005)
    assert layer["exposure_loss"] == pytest.approx(6_507_801.50, abs=0.005)


@pytest.mark.parametrize(
    ("file", "causes"),
    [
        ("refuse_bad_date.csv", ["row 3", '"31/02/2017" is not a date']),
        ("refuse_text_amount.csv", ["row 3", '"tbc" is not a number']),
        ("refuse_two_amounts.csv", ['"loss" and "incurred"', "claims.columns.amount"]),
    ],
)
def test_each_faulty_file_stops_the_run_with_its_cause(tmp_path, file, causes):
    done = run(tmp_path, "claims", file)
    assert done.exit_code == 2
    assert all(cause in " ".join(done.output.split()) for cause in [file, *causes])


def typed(frame, grouping, decimal, date):
    """A frame as a spreadsheet would show it."""

    def shown(value):
        if isinstance(value, datetime.date):
            return value.strftime(date)
        return (
            value if isinstance(value, str) else f"{value:,}".translate({44: grouping, 46: decimal})
        )

    plain = [name for name in ("year", "reported") if name in frame]
    return frame.astype(dict.fromkeys(plain, str)).map(shown, na_action="ignore")


def as_text(grouping="", decimal=".", date="%Y-%m-%d", **options):
    def save(frame, path):
        typed(frame, grouping, decimal, date).to_csv(path, index=False, **options)

    return save


def as_xls(frame, path):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YY")
    sheet = book.add_sheet("Data")
    for row, values in enumerate([list(frame), *frame.astype(object).values]):
        for column, value in enumerate(values):
            if pd.notna(value):
                sheet.write(row, column, value, *[day] * isinstance(value, datetime.date))
    book.save(path)


def as_report(frame, path):
    """With a cover, a title, a margin, upper-case headings and a footnote."""
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        writer.book.add_worksheet("Cover").write(0, 0, "Renewal information")
        loud = frame.rename(
            columns=lambda name: name.replace("_", " ").upper() if name.islower() else name
        )
        loud.to_excel(writer, sheet_name="Data", index=False, startrow=3, startcol=1)
        writer.sheets["Data"].write(0, 0, "Simulated insurer")
        writer.sheets["Data"].write(len(frame) + 5, 1, "Source: management accounts")


WAYS = {
    "bom.csv": as_text(encoding="utf-8-sig", lineterminator="\r\n"),
    "quoted.csv": as_text(",", ".", "%m/%d/%Y", quoting=1),
    "french.csv": as_text("\xa0", ",", "%d/%m/%Y", sep=";", encoding="cp1252"),
    "danish.csv": as_text(".", ",", "%d-%m-%Y", sep=";", encoding="cp850"),
    "swiss.csv": as_text("’", ".", "%d.%m.%Y", sep="|"),
    "unicode.txt": as_text(",", ".", "%d-%b-%y", sep="\t", encoding="utf-16"),
    "pandas.csv": lambda frame, path: frame.to_csv(path),
    "reversed.csv": lambda frame, path: frame.iloc[:, ::-1].to_csv(path, index=False),
    "plain.xlsx": lambda frame, path: frame.to_excel(path, index=False, engine="openpyxl"),
    "text.xlsx": lambda frame, path: typed(frame, " ", ",", "%d %B %Y").to_excel(path, index=False),
    "report.xlsx": as_report,
    "old.xls": as_xls,
    "open.ods": lambda frame, path: frame.to_excel(path, index=False, engine="odf"),
    "columns.parquet": lambda frame, path: frame.to_parquet(path),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_a_bundled_sample_saved_again_reads_as_pandas_reads_the_original(
    read, tmp_path, sample, way
):
    original = pd.read_csv(DATA / sample, nrows=24).dropna(axis=1, how="all")
    if "date" in original:
        original["date"] = pd.to_datetime(original["date"])
    WAYS[way](original, tmp_path / way)
    table = read(tmp_path / way, SAMPLES[sample])
    assert not table.warnings
    expected = original.drop(columns=["cause", "status"], errors="ignore").fillna(
        {"upper": math.inf}
    )
    pd.testing.assert_frame_equal(
        table.frame[list(expected)], expected, check_dtype=False, check_exact=True
    )
