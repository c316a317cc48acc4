"""One small history, in every layout; and what no history may hold."""

import openpyxl
import pytest

import actuarial as act
from actuarial.inputs.layouts import CLAIMS
from actuarial.inputs.tables import Source, read_table

# Claim, year valued, incurred and paid.
HISTORY = [
    ("A1", 2023, 100, 10),
    ("A1", 2024, 150, 60),
    ("A1", 2025, 180, 180),
    ("B2", 2024, 200, 0),
    ("B2", 2025, 240, 40),
]
TWO_ROWS = """Claim no,Date of loss,Type,31/12/2023,31/12/2024,30/09/2025
A1,14/03/2023,Paid,10,60,180
,,O/S,90,90,0
B2,20/05/2024,Paid,,0,40
,,O/S,,200,200
"""
LAYOUTS = {
    "a row per valuation": """Claim no,Date of loss,Valuation date,Paid,Outstanding
        B2,20/05/2024,30/09/2025,40,200
        A1,14/03/2023,31/12/2023,10,90
        a1 ,14/03/2023,31/12/2024,60,90
        B2,20/05/2024,31/12/2024,0,200
        A1,14/03/2023,30/09/2025,180,0""",
    "a row per month valued": """N° sinistre;Survenance;Date d'arrêté;Charge
        A1;2023;déc-23;100
        A1;2023;déc-24;150
        A1;2023;sept-25;180
        B2;2024;déc-24;200
        B2;2024;sept-25;240""",
    "a row per age": """Large losses as at 30/09/2025
        Claim,Accident year,Development year,Incurred
        A1,2023,1,100
        A1,2023,2,150
        A1,2023,3,180
        B2,2024,1,200
        B2,2024,2,240""",
    "dates across": """Claim no,Date of loss,2023-12-31,2024-12-31,2025-09-30
        A1,2023-03-14,100,150,180
        B2,2024-05-20,,200,240
        Total,,100,350,420""",
    "newest first, beside the latest": """Claim no,Year,Incurred,Sep-25,Dec-24,Dec-23
        A1,2023,180,180,150,100
        B2,2024,240,240,200,-""",
    "beside the latest parts": """Claim no,Year,Paid,Reserve,2023,2024,2025 (9 months)
        A1,2023,180,,100,150,180
        B2,2024,40,200,,200,240""",
    "years across": """Large losses as at 30 September 2025
        Claim no,Year,2023,2024,2025
        A1,2023,100,150,180
        B2,2024,0,200,240""",
    "ages across": """As at 30/09/2025
        Claim no,Year,0,1,2
        A1,2023,100,150,180
        B2,2024,200,240,0""",
    "months across": """As at 30/09/2025
        Claim no,Year,12 months,24 months,36 months
        A1,2023,100,150,180
        B2,2024,200,240,240""",
    "years after": """Situation au 30/09/2025
        Sinistre;Exercice;N;N+1;N+2
        A1;2023;100;150;180
        B2;2024;200;240;""",
    "in thousands": """Claim no,Year,FGU 2023 (k€),FGU 2024 (k€),FGU at 30/09/2025 (k€)
        A1,2023,0.1,0.15,0.18
        B2,2024,,0.2,0.24""",
    "in pairs": """Ref,Year,Paid 2023,OS 2023,Paid 2024,OS 2024,Paid Q3 2025,OS Q3 2025
        A1,2023,10,90,60,90,180,
        B2,2024,,,,200,40,200""",
    "dates over pairs": """Claim no,Year,31/12/2023,,31/12/2024,,30/09/2025,
        ,,Paid,Reserve,Paid,Reserve,Paid,Reserve
        A1,2023,10,90,60,90,180,0
        B2,2024,,,0,200,40,200""",
    "amounts over dates": """,,Paid,,,Incurred,,
        Claim no,Year,31/12/2023,31/12/2024,30/09/2025,31/12/2023,31/12/2024,30/09/2025
        A1,2023,10,60,180,100,150,180
        B2,2024,,0,40,,200,240""",
    "two rows a claim": TWO_ROWS,
    "three rows a claim, with totals": """Claim no,Year,,31/12/2023,31/12/2024,30/09/2025
        A1,2023,Paid,10,60,180
        ,,Outstanding,90,90,0
        ,,Total,100,150,180
        B2,2024,Paid,,0,40
        ,,Outstanding,,200,200
        ,,Total,,200,240
        Total,,Paid,10,60,220
        ,,Outstanding,90,290,200
        ,,Total,100,350,420""",
    "all the paid, then all the reserves": """Claim no,Year,Basis,31/12/2023,31/12/2024,30/09/2025
        A1,2023,Paid,10,60,180
        B2,2024,Paid,,0,40
        A1,2023,Reserve,90,90,0
        B2,2024,Reserve,,200,200""",
}


def read(tmp_path, text, **settings):
    path = tmp_path / "claims.csv"
    path.write_text("\n".join(line.strip() for line in text.splitlines()), encoding="utf-8")
    return read_table(Source(path, **settings), CLAIMS)


def check(table):
    rows = table.valuations
    names = table.frame["claim_id"].to_numpy()[rows["position"]]
    found = sorted(
        zip(
            names,
            rows["valued"].dt.year,
            *(rows[n].round() for n in rows.filter(["amount", "paid"])),
            strict=True,
        )
    )
    assert found == [row[: len(found[0])] for row in HISTORY]
    assert table.frame[["year", "amount"]].round().to_numpy().tolist() == [[2023, 180], [2024, 240]]
    assert str(table.as_at.day) == "2025-09-30"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_history(tmp_path, layout):
    check(read(tmp_path, LAYOUTS[layout]))


def workbook(tmp_path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "claims.xlsx")
    return Source(tmp_path / "claims.xlsx")


@pytest.mark.parametrize(
    "names",
    [("2023", "2024", "30.09.2025"), ("Dec 2023", "Dec 2024", "Sep 2025"), ("One", "Two", "Three")],
)
def test_a_sheet_per_valuation_gives_it_too(tmp_path, names):
    sheets = {}
    for name, day in zip(names, ("2023-12-31", "2024-12-31", "2025-09-30"), strict=True):
        rows = [[c, 2023 + (c == "B2"), x, p] for c, year, x, p in HISTORY if str(year) in day]
        title = [[f"As at {day}"]] * name.isalpha()
        sheets[name] = [*title, ["Claim no", "Year", "Incurred", "Paid"], *rows]
    table = read_table(workbook(tmp_path, dict(reversed(sheets.items()))), CLAIMS)
    check(table)
    assert table.reading.rows_read == 5


def test_a_sheet_per_year_of_loss_is_no_history(tmp_path):
    sheets = {str(y): [["Claim no", "Year", "Incurred"], [1, y, 100]] for y in (2023, 2024)}
    with pytest.raises(act.InputError, match="could each be the claims table"):
        read_table(workbook(tmp_path, sheets), CLAIMS)


def test_numbers_that_start_again_each_year_are_different_claims(tmp_path):
    check_text = LAYOUTS["a row per age"].replace("B2", "A1")
    assert read(tmp_path, check_text).frame["amount"].tolist() == [180, 240]


LONG = "Claim no,Date of loss,Valuation date,Incurred\nA1,2023-03-14,2024-12-31,150\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            LONG + "A1,2023-03-14,2022-12-31,100",
            r'row 3: claim "A1" has a valuation at 2022-12-31, before its loss \(2023-03-14\)',
        ),
        (
            LONG + "A1,2023-03-14,2023-12-31,100\nA1,2023-03-14,2024-12-31,160",
            'rows 2 and 4: claim "A1" has two values for its valuation at 2024-12-31: 150 and 160',
        ),
        (LONG + "A1,2023-03-14,soon,100\nA1,2023-03-14,2023-12-31,90", '"soon" is not a date'),
        (
            LONG + ",2023-03-14,2023-12-31,100\nA1,2023-03-14,2023-12-31,90",
            "needs its claim's number",
        ),
        ("Claim no,Year,2023,2024\nB2,2024,50,200", 'claim "B2" has a valuation at 2023, before'),
        ("Claim no,Year,2023,2024\nA1,2023,50,60\nA1,2023,50,70", 'claim "A1" has two values'),
        ("Claim no,Year,2023,2024\nA1,2023,50,TBA", 'row 2, column "2024": "TBA" is not a number'),
        ("Claim no,Year,Paid 2023,Paid 2024\nA1,2023,50,60", "give only what is paid"),
        ("Paid claims\nClaim no,Year,2023,2024\nA1,2023,50,60", "give only what is paid"),
        ("Claim no,Year,01/10/2023,01/10/2024\nA1,2023,50,60", r"could be on .*claims\.date_order"),
        ("Year,2023,2024\n2023,50,60\n2024,,70", "no column is recognised as amount"),
        (
            "Ref,Date of loss,Year,Amount\nA,2023-03-01,2023,5\nA,2023-03-01,2024,6",
            'valuation = "Year"',
        ),
        ("Ref,Year,Reporting year,Amount\nA,2023,2023,5\nA,2023,2024,6", '= "Reporting year"'),
        (TWO_ROWS + ",,Recoveries,,5,5", '"Recoveries" is not paid, outstanding'),
        ("Year,Valuation date,Amount\n2023,2023,50\n2023,2024,60", "which rows are one claim"),
        (
            "Claim no,Year,Snapshot,Amount\nA1,2023,2023-12-31,50\nA1,2023,2024-12-31,60",
            r'"A1" have several rows.*claims\.columns\.valuation = "Snapshot"',
        ),
        (
            "Claim no,Year,2023,2024\n" + "".join(f"C{n},2023,500,20\n" for n in range(12)),
            "look like each period's movements",
        ),
    ],
)
def test_a_faulty_history_is_refused_with_its_claim_and_its_cause(tmp_path, text, cause):
    with pytest.raises(act.InputError, match=cause), act.collect_warnings():
        read(tmp_path, text)


def test_a_repeated_valuation_counts_once(tmp_path):
    with pytest.warns(act.ActuarialWarning, match='claim "A1" is repeated, and counts once'):
        table = read(tmp_path, LONG + "A1,2023-03-14,2023-12-31,100\nA1,2023-03-14,2024-12-31,150")
    assert table.valuations["amount"].tolist() == [100, 150]


@pytest.mark.parametrize("heading", ["Valuation", "Development", "Situation"])
def test_a_column_that_only_sounds_like_one_leaves_a_list_as_it_is(tmp_path, heading):
    table = read(
        tmp_path, f"Claim no,Year,Amount,{heading}\nA1,2023,50,adverse\nB2,2024,60,2500000"
    )
    assert (table.valuations, table.as_at, table.frame["amount"].tolist()) == (None, None, [50, 60])


def test_yearly_payments_beside_their_total_are_no_history(tmp_path):
    with pytest.warns(act.ActuarialWarning, match="look like valuations"):
        table = read(tmp_path, "Claim no,Year,2023,2024,Total\nA1,2023,50,60,110")
    assert (table.valuations, table.frame["amount"].tolist()) == (None, [110])


def test_a_number_that_recurs_with_other_dates_of_loss_is_still_a_list(tmp_path):
    rows = "".join(f"P{n % 3},2023-0{n + 1}-14,{50 + n}\n" for n in range(6))
    assert len(read(tmp_path, f"Reference,Date of loss,Amount\n{rows}").frame) == 6


@pytest.mark.parametrize(("ages", "amounts"), [((0, 1), [60]), ((34, 61), [50, 60])])
def test_a_claimants_age_is_not_a_valuations(tmp_path, ages, amounts):
    table = read(tmp_path, "Claim no,Year,Age,Amount\nA,2023,{},50\nA,2023,{},60".format(*ages))
    assert table.frame["amount"].tolist() == amounts


def test_one_repeat_does_not_make_a_list_of_last_reviews_a_history(tmp_path):
    rows = "".join(f"C{n},2020,{2021 + n % 4}-12-31,50\n" for n in range(40))
    with pytest.warns(act.ActuarialWarning, match="only 1 claim of 40 can be followed"):
        table = read(tmp_path, f"Claim no,Year,Valuation date,Amount\n{rows}C0,2020,2024-12-31,60")
    assert (table.valuations, len(table.frame)) == (None, 41)


@pytest.mark.parametrize("under", ["", "No claims"])
@pytest.mark.parametrize("text", [TWO_ROWS, *LAYOUTS.values()], ids=["two rows", *LAYOUTS])
def test_headings_with_no_claims_under_them_are_an_empty_list(text, under, tmp_path):
    lines = [line.strip() for line in text.splitlines()]
    first_claim = next(at for at, line in enumerate(lines) if "A1" in line or "B2" in line)
    path = tmp_path / "claims.csv"
    path.write_text("\n".join([*lines[:first_claim], under]), encoding="utf-8")
    assert read_table(Source(path, may_be_empty=True), CLAIMS).frame.empty
