import pytest

from actuarial.inputs.layouts import PREMIUMS, PROFILE

TOP = "claim,insured,date,amount\nA1,Acme,2019-01-05,100\nA2,Bolt,2019-06-05,200\n"


@pytest.mark.parametrize(
    "row",
    ["Total,,,300", ",,TOTAL,300", ",Grand total,,300", ",,,300", "Total général :,,,300",
     "Total Fire,,,300", "2019 Total,,,300", "Sum,,,300", "Total,,2019-12-31,300", "Total,,,",
     "Total (2 claims),,,300", "Average,,,150", "Number of claims,,,2", "Total,2,,300",
     ",Total Fire and Engineering,,300", "Total,-,-,300"],
)  # fmt: skip
def test_a_total_is_left_out_and_reported(read, row):
    table = read(TOP + row)
    assert table.frame["amount"].tolist() == [100, 200] and not table.warnings
    assert any("left out: row 4" in note for note in table.reading.notes)


def test_a_total_that_differs_from_its_rows_is_flagged(read):
    (warning,) = read(TOP + "Total,,,350").warnings
    assert "row 4" in warning and "350" in warning and "300" in warning


def test_a_total_may_differ_by_rounding(read):
    assert not read("year,loss k€\n2019,1101\n2019,2202\nTotal,3304").warnings


@pytest.mark.parametrize(
    "text",
    [
        "A1,2019,100\nA2,2019,200\nSubtotal,,300\nA3,2020,50\nSubtotal,,50\nTotal,,350",
        "A1,2019,100\nA2,2019,200\nTotal,2019,300\nA3,2020,50\nTotal,2020,50",
        "Total,,350\nA1,2019,100\nA2,2019,200\nA3,2020,50",
        "A1,2019,100\nA2,2019,200\nA3,2020,50\n\nTotal 2019,,300\nTotal 2020,,50",
        "A1,2019,100\nA2,2019,200\n,,300\nA3,2020,50\n,,50\n,,350",
    ],
)
def test_subtotals(read, text):
    table = read("claim,year,amount\n" + text)
    assert table.frame["amount"].tolist() == [100, 200, 50] and not table.warnings


def test_subtotals_labelled_in_a_column_of_free_text(read):
    text = "year,name,amount\n2019,A,100\n2019,B,200\n2019,Total,300\n2020,C,50\n2020,Total,50"
    assert read(text).frame["amount"].tolist() == [100, 200, 50]


@pytest.mark.parametrize(
    "row",
    ["A3,Total Energies,2020-01-05,300", "A3,Total,2020-01-05,300",
     ",Total Energies,2020-01-05,300",
     "TOTAL-7,Cole,2020-01-05,300", "A3,Sum,2020,300", ",Total,2020-01-05,70", "*A3,,2020-01-05,9",
     ",,2020-01-05,300", "Note 5,Source Ltd,2020-01-05,300"],
)  # fmt: skip
def test_a_claim_is_never_taken_for_a_total(read, row):
    assert len(read(TOP + row).frame) == 3


def test_a_row_that_could_be_either_stops_the_run(refusal):
    assert "row 4: this is the sum" in refusal("claim,year,amount\nA,2019,1\nB,2019,2\n,2019,3")
    assert "row 4: this is the sum" in refusal(TOP + ",Total,2020-01-05,300")


def test_words_of_summary_can_be_data(read):
    assert len(read("year,class,premium\n2019,All,5\n2020,All,6", PREMIUMS).frame) == 2
    assert len(read("from,to,premium\n0,10,5\n10,max,6", PROFILE).frame) == 2


def test_a_total_loss_is_a_claim(read):
    text = "year,cause,amount\n2019,Fire,100\n2019,Fire,200\n2019,Total loss,300\n2020,Total,40"
    assert read(text).frame["amount"].tolist() == [100, 200, 300, 40]


@pytest.mark.parametrize(
    "row",
    ["A3,Cole,2020-01-05,", "A3,,,", "\nA3,,,", "A3,Total Energies,,70", ",Total Energies,,70",
     ",,,70", ",Source Ltd,2020-01-05,",
     ",,2020-01-05,", ",Cole and Sons Ltd,tbc,tbc", "A3,Total,,70", "A3,Cole,,300",
     "A3,Total Energies,,300",
     "\n,Cole and Sons Ltd,,70", "Pending,Cole,2020-01-05,to follow"],
)  # fmt: skip
def test_an_incomplete_last_claim_is_a_fault_and_no_footnote(refusal, row):
    assert "row " in refusal(TOP + row)


@pytest.mark.parametrize(
    "row",
    ["* as at 30 September 2020", "Source: claims system, run on 05/01/2021", "(2 rows affected)",
     "\nPrepared by the claims team,,2021-01-05,", "\nStrictly private",
     "claim,insured,date,amount", "1) Includes fees, costs, interest, and tax, as agreed",
     "-----,-----,-----,-----"],
)  # fmt: skip
def test_notes_are_left_out_and_reported(read, row):
    table = read(TOP + row)
    assert len(table.frame) == 2 and not table.warnings
    assert any("left out" in note for note in table.reading.notes)


def test_a_footnote_under_the_years(read):
    table = read("year,premium\n2019,5\n2020*,6\n\n* 2020 is an estimate", PREMIUMS)
    assert table.frame["year"].tolist() == [2019, 2020]


def test_a_subheading_among_the_claims_is_flagged(read):
    table = read(TOP + "Engineering\nA3,Cole,2020-01-05,50")
    assert len(table.frame) == 3 and "Engineering" in table.warnings[0]


def test_an_empty_reserve_is_nil_with_a_warning_but_an_empty_claim_is_a_fault(read, refusal):
    table = read("year,paid,reserve\n2019,5,\n2020,1,2")
    assert table.frame["amount"].tolist() == [5, 3] and "row 2" in table.warnings[0]
    assert "row 2" in refusal("year,paid,reserve\n2019,,\n2020,1,2")


def test_all_faults_come_at_once_and_a_flood_is_cut_short(refusal):
    lines = refusal("date,amount\n31/02/2019,1\n2019-01-01,tbc\n,5\n2019-01-01,").splitlines()
    assert sorted(line.split(", ")[1] for line in lines) == ["row 2", "row 3", "row 4", "row 5"]
    lines = refusal("year,amount\n" + "2019,tbc\n" * 500).splitlines()
    assert len(lines) == 21 and "480 more" in lines[-1]
