import pytest

from actuarial.inputs.layouts import PREMIUMS, PROFILE


@pytest.mark.parametrize(
    ("heading", "scale"),
    [
        ("Montant (k€)", 1e3), ("Montant en K EUR", 1e3), ("Loss €k", 1e3), ("loss_keur", 1e3),
        ("Loss (TDKK)", 1e3), ("Loss '000", 1e3), ("Loss (000s)", 1e3), ("Loss €’000", 1e3),
        ("Loss $000's", 1e3), ("Loss (x 1,000)", 1e3), ("Loss (1000 EUR)", 1e3),
        ("Loss in thousands", 1e3), ("Charge en milliers d'euros", 1e3), ("Loss EUR000", 1e3),
        ("Loss (£m)", 1e6), ("Charge M€", 1e6), ("Loss, DKK million", 1e6), ("Loss MSEK", 1e6),
        ("Loss (USDm)", 1e6), ("Loss (mio. kr.)", 1e6), ("Loss (m)", 1e6), ("Loss $MM", 1e6),
        ("Loss ('000 000)", 1e6), ("Charge (Md€)", 1e9), ("Loss (bn)", 1e9), ("LossKEUR", 1e3),
        ("Loss (EUR)", 1), ("Loss 100%", 1), ("Incurred as at 31/12/2000", 1), ("Montant MAD", 1),
        ("Incurred as at 31/12/2020 (k€)", 1e3), ("Incurred at 31/12/20 k€", 1e3),
    ],
)  # fmt: skip
def test_a_unit_in_a_heading_is_applied_and_reported(read, heading, scale):
    table = read(f"year;{heading}\n2020;2.5")
    assert table.frame["amount"][0] == 2.5 * scale
    assert any("multiplied" in note for note in table.reading.notes) == (scale != 1)


@pytest.mark.parametrize(
    "title",
    ["All amounts in thousands", "Montants en k€", "(EUR '000)", "Large losses 2020 (£m)",
     "Claims 2016-2020 M€", "Unit: 1,000 EUR", "in EUR 1,000", "Losses over 500, in 000s", "DKKm",
     "Table 3 k€", "Amounts in hundreds",
     "Sinistres > 1 M€, en milliers d'euros", "Losses at 31/12/20 k€", "Fire 2020 '000",
     "Amounts (1,000 EUR)", "Losses in '000 EUR"],
)  # fmt: skip
def test_a_unit_in_a_title_or_a_footnote_is_never_ignored(read, refusal, title):
    for text in (f"{title}\nyear;amount\n2020;5", f"year;amount\n2020;5\n\n* {title}"):
        assert "claims.unit = 1" in refusal(text)
        assert read(text, unit="thousands").frame["amount"][0] == 5000
        assert read(text, unit=1).frame["amount"][0] == 5


@pytest.mark.parametrize(
    "title",
    ["Losses above €1m", "Sinistres > 500 k€", "Claims over 1,000,000 EUR", "4M xs 2M",
     "Losses since 2000", "Prepared by M. Martin", "Dates are dd/mm/yyyy", "Over EUR 1.5 million",
     "Sinistres supérieurs à 1 000 000 €", "Claims above one million"],
)  # fmt: skip
def test_an_amount_in_a_title_is_not_a_unit(read, title):
    assert read(f"{title}\nyear;amount\n2020;5").frame["amount"][0] == 5


def test_a_unit_in_a_sheet_name_or_a_column_of_its_own_is_not_ignored(refusal, workbook):
    assert "claims.unit" in refusal(workbook({"Claims k€": [["year", "amount"], [2020, 5]]}))
    cover = {"Cover": [["Unit", "EUR '000"]], "Fire": [["year", "amount"], [2020, 5]]}
    assert 'sheet "Cover"' in refusal(workbook(cover))
    assert "claims.unit" in refusal("year,amount,,(in thousands)\n2020,5,,")
    assert "claims.unit" in refusal("year,amount,,\n2020,5,,all in k€")
    assert "claims.unit" in refusal("year,amount\n2020,5\nTotal (k€),5")
    assert "claims.unit" in refusal("year,amount,currency\n2020,5,kEUR")
    assert "claims.unit" in refusal("year,amount,unit\n2020,5,1000")
    assert "premiums.unit" in refusal("k€;2019;2020\nPrimes;5;6", PREMIUMS)


def test_a_unit_over_another_column_is_flagged(read):
    assert "claims.unit" in read("year,amount,Deductible (k€)\n2020,5,1").warnings[0]
    assert "claims.unit" in read("Acme, in k€\namount,year\n5,2020").warnings[0]


def test_a_currency_in_a_title_is_passed_on(read):
    assert read("Large losses in USD\nyear,amount\n2020,5").reading.currency == "USD"


def test_a_unit_is_applied_once(read):
    assert read("In thousands\nyear,loss (k€)\n2020,5").frame["amount"][0] == 5000
    assert read("year,loss (k€)\n2020,5", unit=1000).frame["amount"][0] == 5000
    assert read("year,loss (k€)\n2020,5M").frame["amount"][0] == 5e6


def test_the_setting_overrides_a_heading_with_a_warning(read):
    table = read("year,loss (k€)\n2020,5", unit=1)
    assert table.frame["amount"][0] == 5 and "heading says thousands" in table.warnings[0]


def test_each_column_has_its_own_unit_and_counts_have_none(read):
    text = "band;risks;Sum insured (M€);premium\n0 - 1M;40;16;45"
    row = read(text, PROFILE, unit=1000).frame.iloc[0]
    assert row[["upper", "risks", "total_sum_insured", "premium"]].tolist() == [1e6, 40, 16e6, 45e3]


def test_paid_and_outstanding_are_not_added_in_different_units_unasked(refusal):
    assert "claims.unit" in refusal("year,paid (k€),outstanding\n2020,5,6")


def test_a_number_format_that_hides_the_thousands_is_questioned(read, refusal, workbook):
    def scale_the_display(book):
        book.worksheets()[0].write(1, 1, 1_250_000, book.add_format({"num_format": "#,##0,"}))

    path = workbook({"Fire": [["year", "loss '000"], [2020]]}, scale_the_display)
    assert "claims.unit = 1" in refusal(path)
    assert read(path, unit=1).frame["amount"][0] == 1_250_000


@pytest.mark.parametrize("unit", [0, -1, "dozens", float("nan"), "5 thousands"])
def test_a_wrong_unit_is_refused(refusal, unit):
    assert "claims.unit" in refusal("year,amount\n2020,5", unit=unit)
