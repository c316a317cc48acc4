"""The simulated motor cedant as a study, and its claim histories in each layout that is sent.

To write the bundled workbook again: python -m tests.simulated.broker
"""

import datetime

import pandas as pd
import xlsxwriter

import actuarial as act
from actuarial.simulated import motor

LAYERS = [act.Layer(2e6, 1e6), act.Layer(7e6, 3e6)]
PARTS = {"paid": "Paid", "outstanding": "O/S", "incurred": "Incurred"}


def study_keys(cedant, size=1, **claims):
    premiums = {"file": cedant.premiums, "estimate": size * motor.ESTIMATE, "last_year": "to_date"}
    return {
        "kind": "treaty",
        "year": motor.YEAR,
        "claims": {"file": cedant.valuations, "threshold": cedant.thresholds, **claims},
        "premiums": premiums | {"rate_changes": motor.RATE_CHANGES},
        "index": {"rate": motor.INFLATION},
        "model": {"cap": 5e7},
        "layers": [{"limit": one.limit, "attachment": one.attachment} for one in LAYERS],
    }


def across(valuations, part):
    rows = valuations.assign(incurred=valuations["paid"] + valuations["outstanding"])
    return rows.pivot(index=["claim_id", "date"], columns="valuation", values=part)


def write_submission(cedant, path):
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": datetime.datetime(2025, 10, 15)})
        bold, money, day = (
            book.add_format(one)
            for one in ({"bold": True}, {"num_format": "#,##0"}, {"num_format": "dd/mm/yyyy"})
        )
        as_at = f"{pd.Timestamp(cedant.as_at):%d/%m/%Y}"
        sheet = book.add_worksheet("Large losses")
        sheet.write_column(0, 0, ["SIMULATED motor liability", f"Large losses as at {as_at}"], bold)
        tables = {label: across(cedant.valuations, part) for part, label in PARTS.items()}
        days = [f"{one:%d/%m/%Y}" for one in tables["Paid"].columns]
        sheet.write_row(3, 0, ["Claim ref", "Date of loss", "Position", *days], bold)
        row = 4
        for claim, date in tables["Paid"].index:
            sheet.write_string(row, 0, claim)
            sheet.write_datetime(row, 1, date, day)
            for label, table in tables.items():
                amounts = [None if pd.isna(one) else one for one in table.loc[claim, date]]
                sheet.write_row(row, 2, [label, *amounts], money)
                row += 1
        sheet.write(row + 1, 0, "Note: claims stay on the list if they fall below the threshold.")
        sheet.freeze_panes(4, 3)

        years = cedant.premiums["year"].astype(object)
        years.iloc[-1] = f"{years.iloc[-1]} ({pd.Timestamp(cedant.as_at).month} months)"
        others = {
            "Premiums": {"Year": years, "GNPI": cedant.premiums["premium"]},
            "Limits profile": cedant.profile.set_axis(["Policy limit", "Premium"], axis=1),
        }
        for name, columns in others.items():
            sheet = book.add_worksheet(name)
            sheet.write(0, 0, "SIMULATED motor liability", bold)
            for at, (heading, cells) in enumerate(columns.items()):
                sheet.write(2, at, heading, bold)
                sheet.write_column(3, at, cells.tolist(), None if heading == "Year" else money)
        for sheet in book.worksheets():
            sheet.set_column(0, 20, 15)


if __name__ == "__main__":
    write_submission(motor.simulate_motor(), act.example_study("treaty").with_name("motor.xlsx"))
