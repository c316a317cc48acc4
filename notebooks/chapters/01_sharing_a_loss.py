# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How reinsurance shares a loss
#
# An insurer collects many small premiums and pays for the fires of the unlucky few. In most years that works well. Then one factory burns to the ground, and a single claim takes the profit of several years. **How can an insurer keep its ordinary business, and hand on the part that it cannot afford?**
#
# It buys insurance of its own, which is called *reinsurance*. This chapter shows the handful of ways in which a loss can be split between two companies. The rest of the book asks what each way is worth.
#
# ```{admonition} Before you start
# **What you need:** arithmetic, a little probability, and enough Python to read a loop. No knowledge of insurance is assumed.
#
# **What you will learn:** the words of the trade; who pays what under the five common kinds of contract; and why the order of the contracts matters.
# ```
#
# Each chapter is a notebook that you can run and change. It works on a *study*: a small text file that names an insurer's data. Ours is a simulated insurer of shops and factories, and the folded cell below loads it. Later you can put in a study of your own.

# %% tags=["parameters"]
study = None  # the path of your own treaty study; None is the bundled, simulated cedant

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import actuarial as act
from actuarial import display, plots
from actuarial.plots import style

treaty_study = display.open_chapter(
    act.TreatyStudy,
    study,
    needs={
        "a claim that reaches the first layer": lambda opened: (
            opened.tables["layers"]["burning_cost"][0] > 0
        )
    },
)
experience, currency = treaty_study.experience, treaty_study.currency

# %% [markdown]
# ## The words
#
# A customer pays a *premium* to insure a *risk*, such as one building. The *sum insured* is the most that the insurer could have to pay for it. When there is damage, the customer makes a *claim*. A year's claims divided by that year's premiums is the *loss ratio*.
#
# The insurer that buys reinsurance is the *cedant*, because it *cedes* (hands on) part of its claims. The seller is the *reinsurer*. Their contract is a *treaty*, which covers a whole class of the cedant's business, usually for one year. The customer never sees it.
#
# Amounts before reinsurance are *gross*. What the reinsurer pays is the *recovery*, and what is left with the cedant is *net*:
#
# $$
# \text{gross} = \text{recovery} + \text{net}.
# $$
#
# ## By hand
#
# A small cedant collects 1,000 of premium in a year, and has four claims. Two come from the same storm.
#
# | Risk | Cause | Sum insured | Claim |
# |---|---|---|---|
# | Shop | Storm | 100 | 60 |
# | Hotel | Storm | 400 | 120 |
# | Garage | Theft | 200 | 20 |
# | Factory | Fire | 1,000 | 700 |
#
# The claims add up to 900, a loss ratio of 90%. Here are five treaties that it might have bought. Work out each one before reading the answer.
#
# ### Quota share: the same share of everything
#
# Under a 30% *quota share*, the reinsurer pays 30% of every claim and takes 30% of the premium. The cedant recovers $0.3 \times 900 = 270$, and hands over 300. Because the cedant did the work of finding the customers, the reinsurer hands back part of that premium, as a *commission*.
#
# ### Surplus: a larger share of larger risks
#
# The cedant can well afford its shops, so why share them? Under a *surplus* treaty it keeps up to a fixed sum insured on each risk, its *retention*, and cedes the rest. The treaty's size is counted in multiples of the retention, called *lines*.
#
# Take a retention of 200 and three lines, so that up to 600 of any sum insured is ceded. The shop and the garage are kept whole. Half of the hotel is ceded (200 of 400), and so half of its premium and half of its claim: 60. Of the factory 600 of 1,000 is ceded, and so 60% of its claim: 420. The recovery is 480.
#
# These two are *proportional* treaties: claims are split in the same proportion as the premium. The next three are not. They look only at the size of the loss, and their price must be worked out.
#
# ### Excess of loss: the top of each claim
#
# Under an *excess-of-loss* treaty (XL for short), the cedant pays each claim up to the *attachment*. The reinsurer pays what is above that, up to the *limit*. This slice of a claim is a *layer*, written "limit xs attachment", where xs is read "in excess of".
#
# The layer 400 xs 100 pays nothing for the shop or the garage, 20 for the hotel, and its full 400 for the factory: 420 in all. Notice that the layer ends at 500, not at 400, and that the factory's last 200 falls back on the cedant. The attachment is the cedant's retention here, and is also called the *priority*.
#
# ### Excess of loss per event: the top of each disaster
#
# A storm brings many claims, none of them large. A *per-event* layer first adds up the claims that have one cause. For 400 xs 100, the storm's 180 recovers 80 and the fire again 400: 480 in all.
#
# ### Stop loss: the top of the year
#
# A *stop loss* adds up the whole year, and is written in loss ratios. One of 30% xs 75% pays the part of the loss ratio between 75% and 105%. Here that is 15% of the premium, or 150.
#
# The package agrees. It shows what each treaty pays of each claim, and shares out a recovery for an event or a year in proportion to the claims.

# %%
claims = pd.DataFrame(
    {
        "year": 1,
        "event": ["Storm", "Storm", "Theft", "Fire"],
        "sum_insured": [100, 400, 200, 1000],
        "amount": [60, 120, 20, 700],
    },
    index=["Shop", "Hotel", "Garage", "Factory"],
)
business = act.Business.of(claims, premiums=pd.Series({1: 1000}))
treaties = {
    "Quota share": act.QuotaShare(0.3),
    "Surplus": act.Surplus(retention=200, lines=3),
    "XL per claim": act.Tower([act.Layer(limit=400, attachment=100)]),
    "XL per event": act.EventExcess(act.Layer(limit=400, attachment=100)),
    "Stop loss": act.StopLoss(priority=0.75, limit=0.3),
}
paid = pd.DataFrame(
    {name: act.apply_programme([treaty], business)[0].ceded for name, treaty in treaties.items()},
    index=claims.index,
)
paid.loc["Recovery"] = paid.sum()
display.table(paid.round().T)

# %% [markdown]
# ## The formulas
#
# Write $X$ for a claim and $Y$ for the part of it that is ceded. A quota share of $q$ has $Y = qX$. A surplus of $n$ lines with retention $R$, on a risk insured for $M$, has
#
# $$
# Y = X \cdot \min\Big(\max\big(1 - \tfrac{R}{M},\, 0\big),\; \tfrac{nR}{M}\Big).
# $$
#
# The layer $L$ xs $A$ has
#
# $$
# Y = \min\big(\max(X - A,\, 0),\, L\big).
# $$
#
# Read it from the inside out: take off the attachment, never go below zero, never go above the limit. This is the one formula to remember. A per-event cover applies it to an event's total, and a stop loss to the year's loss ratio.

# %%
sizes = np.linspace(0, 800, 401)
ceded = {"30% quota share": 0.3 * sizes, "Layer 400 xs 100": act.Layer(400, 100).ceded(sizes)}

for ax, (name, part) in zip(style.panels(1, 2), ceded.items(), strict=True):
    ax.stackplot(
        sizes, sizes - part, part, labels=["Cedant", "Reinsurer"], colors=["#C8C8C8", style.BLUE]
    )
    ax.set(title=name, xlabel="Size of the claim", ylabel="Amount paid")
    ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# The quota share makes every claim smaller, and changes nothing else. The layer leaves small claims alone and flattens the large ones: from 100 to 500, the cedant pays the same whatever happens.
#
# ## Towers and programmes
#
# Layers are usually stacked, each starting where the last one ends, and sold to different reinsurers. The stack is a *tower*. Every layer in it looks at the same whole claim.
#
# All of a cedant's treaties together are its *programme*. Here the rule is different: they apply in a stated order, and each sees only what those before it have left. So the order matters.

# %%
share, layer = treaties["Quota share"], treaties["XL per claim"]
for name, order in {"Quota share first": [share, layer], "Layer first": [layer, share]}.items():
    first, second = act.apply_programme(order, business)
    print(
        f"{name}: recoveries of {first.ceded.sum():.0f} and {second.ceded.sum():.0f}, "
        f"leaving {second.net.amounts.sum():.0f}"
    )

# %% [markdown]
# With the quota share first, the layer sees a factory claim of only 490 and a hotel claim of 84, so it pays 390. With the layer first it pays 420, but the quota share then has less to share. The cedant is left with a different amount, and each reinsurer should charge a different price.
#
# ## Limits for the year
#
# A layer's limit is for each claim, and a bad year can have many. So most layers also have terms for the year as a whole.
#
# - An *annual aggregate deductible* (AAD) is the first part of the year's total in the layer, which the cedant pays itself.
# - An *annual aggregate limit* (AAL) is the most that the layer pays in the year.
# - *Reinstatements* are the usual way to state the AAL. A claim uses up the cover, which is then restored, or reinstated, often for an extra premium. With two reinstatements the limit can be used three times.
#
# The layer is applied to each claim first, and the annual terms to the total afterwards.

# %%
layer = act.Layer(limit=400, attachment=100, aad=50, reinstatements=[1.0])  # one, at full price
in_layer = layer.ceded([700, 120, 650, 480])
print(f"In the layer: {in_layer.tolist()}, or {in_layer.sum():.0f} in all")
print(f"Less the AAD, and at most twice the limit: {layer.recovery(in_layer.sum()):.0f}")

# %% [markdown]
# {doc}`09_annual_terms_and_clauses` puts a price on these terms.
#
# ## On the cedant's claims
#
# Now to the study's own tower. Its cedant has listed its large claims over a run of years, and they have been restated at today's prices ({doc}`02_cedant_data` shows how). Here are the largest, cut into layers.

# %%
tower = {one.name: one.layer for one in treaty_study.prices[:6]}
display.bullets(f"{name}: {terms}" for name, terms in tower.items())

largest = experience.listed["as_if"].nlargest(25).to_numpy()
slices = pd.DataFrame({name: terms.ceded(largest) for name, terms in tower.items()})
slices.insert(0, "Kept by the cedant", (largest - slices.sum(axis=1)).clip(lower=0))

ax = plots.who_pays(slices.set_axis(slices.index + 1), currency)
ax.set(title="The largest claims, before the annual terms", xlabel="Rank of the claim")
ax.legend()
plt.show()

# %% [markdown]
# A low layer is hit by many claims, and a high one by few or none. That is why high layers are hard to price: the past has little to say about them.
#
# What does the cedant gain? Add up each year, with the annual terms this time.

# %%
history = act.business_of(experience)
recoveries = {
    name: act.apply_programme([act.Tower([terms])], history)[0].recoveries
    for name, terms in tower.items()
}
years = pd.DataFrame(recoveries, index=experience.years.index)
gross = history.totals
net = gross - years.sum(axis=1)
years.insert(0, "Kept by the cedant", net.clip(lower=0))

ax = plots.who_pays(years, currency)
ax.set(title="Each year's listed claims, and who would have paid them", xlabel="Year")
style.legend_below(ax)
plt.show()

spread = pd.DataFrame({"Gross": gross, "Net": net}).agg(["mean", "std", "max"])
display.table(spread.set_axis(["Average year", "Standard deviation", "Worst year"]))

# %% [markdown]
# Compare the grey bars with the whole ones. The tower takes most in the worst years, which is its purpose. It is not free: the reinsurers charge for the recoveries that they expect, and something more for their costs and their own risk. On average the cedant pays more than it gets back. It is buying a steadier result, and {doc}`11_choosing_a_retention` asks how much steadiness is worth buying.
#
# ## How it misleads
#
# ### A layer feels inflation more than the claims do
#
# The attachment is a fixed amount. If every claim grows by 10%, all of the growth in a claim that was already inside the layer falls on the reinsurer, and claims that were just short of it now reach it. To see how much this matters, simulate claims, and make each of them 10% larger.

# %%
simulated = act.Lognormal(mu=3, sigma=1).rvs(1_000_000, seed=1)
covers = {"30% quota share": lambda x: 0.3 * x, "400 xs 100": act.Layer(400, 100).ceded}
for name, cover in covers.items():
    print(
        f"{name}: recoveries grow by {cover(1.1 * simulated).sum() / cover(simulated).sum() - 1:.0%}"
    )

# %% [markdown]
# Old claims must therefore be brought to today's prices *before* a layer is applied to them, never after.
#
# ### A cover protects against one thing
#
# A per-claim layer does nothing in a year with twice the usual number of small claims. A quota share leaves the loss ratio exactly as it was. A surplus cedes a small claim on a large risk, yet keeps the whole of a total loss on a small one. And any cover with a limit gives the rest back, as with the factory's last 200. Before asking what a treaty costs, ask which bad year it is meant for.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: sharing-tower
#
# A tower has the layers 300 xs 200 and 500 xs 500. Who pays what of claims of 150, 450, 800 and 1,300? Use pencil and paper first.
# ```
#
# ```{solution-start} sharing-tower
# :class: dropdown
# ```
#
# Both layers see the whole claim. The cedant pays the first 200, and anything above 1,000.

# %%
amounts = np.array([150, 450, 800, 1300])
low, high = act.Layer(300, 200).ceded(amounts), act.Layer(500, 500).ceded(amounts)
display.table(
    pd.DataFrame(
        {"Claim": amounts, "300 xs 200": low, "500 xs 500": high, "Cedant": amounts - low - high}
    )
)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: sharing-surplus
#
# Under the surplus with a retention of 200 and three lines, which sum insured has the largest share ceded? Why does the share fall after that?
# ```
#
# ```{solution-start} sharing-surplus
# :class: dropdown
# ```

# %%
sums_insured = np.array([100, 200, 400, 800, 1600, 3200])
shares = act.Surplus(retention=200, lines=3).share(sums_insured)
display.table(pd.DataFrame({"sum_insured": sums_insured, "ceded_share": shares}))

# %% [markdown]
# The treaty is full at 800: the retention plus three lines. It takes no more than 600 of any larger risk, so its share shrinks and the rest returns to the cedant.
#
# ```{solution-end}
# ```
#
# ```{exercise}
# :label: sharing-hail
#
# Hail damages thirty roofs, at 40 each, in a year with 1,000 of premium and no other claim. Each is insured for 100. Which of the five treaties help?
# ```
#
# ```{solution-start} sharing-hail
# :class: dropdown
# ```

# %%
roofs = pd.DataFrame({"year": 1, "event": "Hail", "sum_insured": 100, "amount": [40] * 30})
hail = act.Business.of(roofs, premiums=pd.Series({1: 1000}))
for name, treaty in treaties.items():
    print(f"{name}: {act.apply_programme([treaty], hail)[0].ceded.sum():.0f} of 1200")

# %% [markdown]
# The surplus and the per-claim layer pay nothing, as no risk and no claim is large. Only the treaties that share everything, or that add claims up, see the disaster.
#
# ```{solution-end}
# ```
