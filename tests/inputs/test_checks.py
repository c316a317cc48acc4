from actuarial.inputs.checks import (
    check_claims,
    check_premiums,
    check_profile,
    check_profile_premium,
)
from actuarial.inputs.layouts import PREMIUMS, PROFILE
from actuarial.notices import collect_warnings


def doubts(check, *arguments, **options):
    with collect_warnings() as warnings:
        check(*arguments, **options)
    return warnings


def test_each_doubt_about_claims_names_its_rows(read):
    claims = read(
        """
        claim,date,amount,sum insured,reported
        A1,2019-01-01,100,500,2019
        A1,2019-02-01,110,500,2019
        A2,2019-03-01,120,500,2019
        A3,2019-03-01,120,500,2019
        A4,2019-04-01,-5,500,2019
        A5,2019-05-01,40,500,2019
        A6,2019-06-01,600,500,2018
        """
    )
    assert doubts(check_claims, claims, threshold=50) == [
        "2 claims are possible duplicates, sharing a claim number; each is counted "
        "(sent.csv, rows 2 and 3).",
        "2 claims are possible duplicates, with the same date and amount; each is counted "
        "(sent.csv, rows 4 and 5).",
        "1 claim is negative (sent.csv, row 6).",
        "1 claim is below the reporting threshold of 50 (sent.csv, row 7).",
        "1 claim is above the sum insured (sent.csv, row 8).",
        "1 claim is reported before the year of loss (sent.csv, row 8).",
    ]


def test_sound_claims_raise_no_doubt(read):
    claims = read("cedant,claim,year,amount\nA,1,2019,50\nB,1,2019,50\nA,2,2019,50")
    assert doubts(check_claims, claims, 50) == []


def test_small_round_amounts_may_share_a_day_by_chance(read):
    rows = [f"2019-01-{1 + day % 28:02d},500" for day in range(40)] + ["2019-02-01,98765"] * 2
    (said,) = doubts(check_claims, read("\n".join(["date,amount", *rows, "2019-01-01,7000"])))
    assert said.startswith("2 claims are possible duplicates")


def test_amounts_in_another_unit(read):
    assert "thousands" in doubts(check_claims, read("year,amount\n2019,1250"), 1e6)[-1]
    claims = read("year,amount\n2019,1\n2019,2\n2019,3\n2019,4\n2019,5000")
    assert "another unit (sent.csv, row 6)" in doubts(check_claims, claims)[0]


def test_years_with_no_premium_and_a_change_of_unit(read):
    premiums = read("year,premium\n2016,10\n2017,0\n2019,10000", PREMIUMS)
    assert doubts(check_premiums, premiums, set(range(2016, 2020))) == [
        "There is no premium for 2017 and 2018.",
        "The premium moves more than fivefold in 2019. Check its unit.",
    ]


def test_each_doubt_about_a_profile(read):
    text = "band,risks,total sum insured,premium\n0-100,10,500,1\n80-200,10,9000,1\n300+,2,800,2"
    overlap, gap, outside = doubts(check_profile, read(text, PROFILE))
    (premium,) = doubts(check_profile_premium, read(text, PROFILE), 40)
    assert "overlapping" in overlap and "row 3" in overlap
    assert "gap" in gap and "row 4" in gap
    assert "outside" in outside and "row 3" in outside
    assert "10%" in premium


def test_bands_of_different_classes_do_not_overlap(read):
    profile = read("class,band,premium\nA,0-100,1\nA,100+,1\nB,0-50,1\nB,50+,1", PROFILE)
    assert doubts(check_profile, profile) == doubts(check_profile_premium, profile, 4) == []
