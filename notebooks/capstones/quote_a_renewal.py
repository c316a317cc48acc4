# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Quote a renewal
#
# It is renewal season, and a broker has sent three files. **Quote the layer 5,000,000 xs 3,000,000 for 2026, with two reinstatements at 100%, and write the note that goes with it.**
#
# The covering message says: *Claims above 500,000 as at the end of 2025. Estimated premium 64 million. The cedant expects a 65% loss ratio, uses the curve c = 3.5, and writes no risk above 30 million. Inflation has been about 3%. Brokerage is 10%.*
#
# ```{admonition} Before you start
# **What you need:** Parts I and II, and {doc}`../../book/manual/preparing_files` to hand.
#
# **What you will learn:** to get from files as they really come to a quote that you can defend. The files are the book's simulated cedant, with faults planted in them. Do each task before you unfold its model answer.
# ```

# %% tags=["parameters"]
study = None  # your own treaty study, for the last task; None is the one built here

# %% [markdown]
# ## The files
#
# The folded cell writes the broker's files into `folder`. Do not read its code yet: it gives the faults away.

# %% tags=["hide-input"]
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import actuarial as act
from actuarial import display, plots, simulated
from actuarial.display import amount
from actuarial.plots import style

style.use()
scratch = tempfile.TemporaryDirectory()
folder, cedant = Path(scratch.name), simulated.simulate_cedant()


def french(value):
    return f"{value:,.0f}".replace(",", " ")


def save(name, lines):
    (folder / name).write_text("\n".join(lines) + "\n", encoding="cp1252")


losses = cedant.claims[cedant.claims["date"] >= "2016"]
twice = losses.nlargest(1, "amount")
losses = pd.concat([losses, twice.assign(claim_id="C99001", status="reopened")]).sort_values(
    "date", kind="stable"
)
states = {"closed": "clos", "open": "ouvert", "rejected": "sans suite", "reopened": "réouvert"}
save(
    "sinistres.csv",
    [
        "Sinistres supérieurs à 500 000 €;;;;",
        "N° sinistre;Date de survenance;Déclaration;État;Charge",
    ]
    + [
        f"{c.claim_id};{pd.Timestamp(c.date):%d/%m/%Y};{c.reported};{states[c.status]};{french(c.amount)} €"
        for c in losses.itertuples()
    ]
    + [f"Total;;;;{french(losses['amount'].sum())} €"],
)
save(
    "primes.csv",
    [
        "Montants en milliers d'euros",
        ";".join(["Exercice", *map(str, cedant.premiums["year"])]),
        ";".join(["Primes", *map(french, cedant.premiums["premium"] / 1000)]),
    ],
)
save(
    "profil.csv",
    ["Tranche;Nombre de risques;Capitaux assurés;Primes"]
    + [
        f"{french(b.lower)} à {french(b.upper)};{b.risks};{french(b.total_sum_insured)};{french(b.premium)}"
        for b in cedant.profile.itertuples()
    ],
)
for name in ("sinistres.csv", "primes.csv", "profil.csv"):
    head = (folder / name).read_text(encoding="cp1252").splitlines()[:4]
    print(name, *(f"    {line[:72]}" for line in head), sep="\n")

# %% [markdown]
# A study can be a Python dictionary with the same keys as a study file. Here is a first attempt, straight from the message.

# %%
renewal = {
    "kind": "treaty",
    "year": 2026,
    "currency": "EUR",
    "claims": {"file": folder / "sinistres.csv", "threshold": 500_000},
    "premiums": {"file": folder / "primes.csv", "estimate": 64e6},
    "index": {"rate": 0.03},
    "profile": {"file": folder / "profil.csv", "curve": {"c": 3.5}, "loss_ratio": 0.65},
    "model": {"cap": 30e6},
    "price": {"expenses": 0.1, "load": 0.1, "load_basis": "std"},
    "layers": [{"name": "5m xs 3m", "limit": 5e6, "attachment": 3e6, "reinstatements": [1.0, 1.0]}],
}

# %% [markdown]
# ## The tasks
#
# ```{exercise} Get it to run
# :label: renewal-run
#
# Call `act.open_study(renewal)`. If it stops, find out why, and give it what it asks for. Then read the warnings.
# ```
#
# ```{solution-start} renewal-run
# :class: dropdown
# ```

# %%
try:
    act.run(renewal)
except act.InputError as error:
    display.callout(error)

renewal["premiums"]["unit"] = "thousands"
first_try = act.open_study(renewal)
display.warnings(first_try.warnings)

# %% [markdown]
# The French headings, the spaces in the numbers, the total and the years across the page need no help. But the premiums' unit is given only in a title, and a wrong guess would be out by a factor of a thousand, so the run stops and asks.
#
# ```{solution-end}
# ```
#
# ```{exercise} Find what is wrong with the data
# :label: renewal-clean
#
# Three things in the claims file would distort the price. Two show in the warnings, and one only to a reader of the file. Find them, correct the study, and measure what each did to the burning cost.
# ```
#
# ```{solution-start} renewal-clean
# :class: dropdown
# ```
#
# 1. The premiums start in 2014 and the claims in 2016. Two years with no large claim are not credible for this cedant: the list simply starts later.
# 2. The largest claim appears twice, once as *réouvert* (reopened), under a new number.
# 3. Claims marked *sans suite* were closed with no payment, yet carry an amount. No check can know that.
#
# Each is a question for the broker. Suppose that the replies confirm all three.

# %%
corrections = {
    "Start in 2016": {"years": [2016, 2025]},
    "Drop the duplicate": {"exclude": {"État": ["réouvert"]}},
    "Drop the unpaid claims": {"exclude": {"État": ["réouvert", "sans suite"]}},
}
steps = {"As sent": first_try}
for step, keys in corrections.items():
    renewal["claims"] |= keys
    steps[step] = clean = act.open_study(renewal)
costs = pd.Series({step: run.tables["layers"]["burning_cost"][0] for step, run in steps.items()})
display.table(
    pd.DataFrame({"burning_cost": costs, "change_rate": costs / costs.shift() - 1}),
    headings={"change_rate": "Change"},
)

# %% [markdown]
# The errors pull in opposite directions, so a plausible total is no sign of clean data.
#
# ```{solution-end}
# ```
#
# ```{exercise} Weigh the views
# :label: renewal-views
#
# Compare the three views. Do they disagree by more than luck would explain? What does the burning cost rest on?
# ```
#
# ```{solution-start} renewal-views
# :class: dropdown
# ```

# %%
priced = clean.prices[0]
plots.price_views(clean.tables["layers"], "EUR")
plt.show()
plots.burning_cost_by_year(priced.burning, priced.name, "EUR")
plt.show()
recoveries = priced.burning.years["recovery"]
display.facts(
    {
        "Hits": priced.burning.hits,
        "Worst year's share of the recoveries": f"{recoveries.max() / recoveries.sum():.0%}",
    }
)

# %% [markdown]
# The burning cost and the model come from the same claims, so their agreement proves little. Exposure rating is the independent view. It is lower, but inside the model's interval, so luck is enough to explain the gap. With so few hits, and one year weighing so much, neither side should be dismissed.
#
# ```{solution-end}
# ```
#
# ```{exercise} Stress the assumptions
# :label: renewal-stress
#
# The inflation rate, the loss ratio and the curve all came from the broker. How far does the premium move if each is wrong by a plausible amount? Compare that with the model's interval.
# ```
#
# ```{solution-start} renewal-stress
# :class: dropdown
# ```

# %%
stresses = {
    "Claims inflation 5%, premiums 3%": {"index.rate": 0.05, "index.premium_rate": 0.03},
    "Loss ratio 75%": {"profile.loss_ratio": 0.75},
    "Curve c = 2.5": {"profile.curve.c": 2.5},
}
quote = clean.tables["layers"].iloc[0]
moves = {
    name: act.open_study(renewal, keys).tables["layers"]["premium"][0] / quote["premium"] - 1
    for name, keys in stresses.items()
}
low, high = quote[["model_loss_low", "model_loss_high"]] / quote["model_loss"] - 1
display.facts(
    {name: f"{move:+.0%}" for name, move in moves.items()}
    | {"Model's interval": f"{low:+.0%} to {high:+.0%}"}
)

# %% [markdown]
# None of the three matters as much as the luck of the claims. The loss ratio and the curve touch only the exposure view. And paid reinstatements cushion the deposit premium, because more losses also bring more reinstatement premium.
#
# ```{solution-end}
# ```
#
# ```{exercise} Write the note
# :label: renewal-note
#
# In five sentences or so, give the underwriter the price, the evidence, the uncertainty, and the conditions of the quote.
# ```
#
# ```{solution-start} renewal-note
# :class: dropdown
# ```

# %%
final = display.open_chapter(act.TreatyStudy, study) if study else clean
row = final.tables["layers"].iloc[0]


def about(column):
    return "not available" if pd.isna(row[column]) else amount(float(f"{row[column]:.2g}"))


display.callout(
    f"For {row['name']}, the technical deposit premium is {about('premium')}, on an expected loss of {about('selected_loss')}. "
    f"The burning cost is {about('burning_cost')} from {row['hits']} hits, the model loss {about('model_loss')}, "
    f"and the exposure loss {about('exposure_loss')}. "
    f"The model's 90% interval runs from {about('model_loss_low')} to {about('model_loss_high')}. "
    f"Rows left out of the claims list: {len(final.tables['left_out'])}. "
    "The quote is subject to the cedant's written confirmation of those rows, and of the years that the list covers."
)

# %% [markdown]
# Two significant figures are all that the evidence supports. To send the whole report, put the same keys in a study file and use `actuarial run`.
#
# ```{solution-end}
# ```
