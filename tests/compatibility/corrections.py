"""The figures that have been corrected on purpose since they were stored.

The stored files stay as they are. A row here excuses one column of one table of one kind of study,
or one released notebook's figures, and says why.
"""

# (kind, table, column), or ("notebook", its stem): the reason.
CORRECTED = {}


def correct(where, names, reason):
    CORRECTED.update({(*where.split(), name): reason for name in names.split()})


AT_SIZE = "Annual terms apply to each year at the priced year's size."
correct("treaty layers", "burning_cost burning_cost_rate", AT_SIZE)
correct("treaty by_inflation", "burning_cost", AT_SIZE)
correct("notebook", "03_burning_cost", AT_SIZE)
correct(
    "treaty layers",
    "burning_cost_weight model_weight exposure_weight selected_loss std_loss risk_load expenses "
    "reinstatement_premium premium premium_rate rate_on_line payback attach_probability "
    "full_limit_probability exhaust_probability",
    "The views are blended before the annual terms, by weights that ignore how they came out.",
)
correct("treaty layers", "model_loss_low model_loss_high", "The interval is the posterior's.")
correct("treaty severity", "ks_p_value cvm_p_value ad_p_value", "At least 39 samples are drawn.")
correct(
    "treaty annual_loss",
    "mean std standard_error",
    "The simulated check draws only the claims that reach the layer, so its random years differ.",
)
correct(
    "notebook",
    "04_frequency_and_severity 05_annual_loss 07_exposure_rating 09_annual_terms_and_clauses "
    "10_sliding_scale 11_choosing_a_retention market quote_a_renewal retention treaty",
    "Prices rest on the tail model, and not on one chosen family.",
)


BY_DELAY = "Late claims count by their own delays, and not by chain ladder on all the counts."
for table, columns in {
    "annual_loss": "value_at_risk tail_value_at_risk",
    "burning_cost": "rate reported_share",
    "by_family": "model_loss",
    "by_inflation": "model_loss",
    "by_threshold": "model_loss",
    "frequency": "dispersion dispersion_p_value loglik mean variance",
    "ks_by_threshold": "ks",
    "layers": "mean_yearly_rate model_loss",
    "parameters": "estimate standard_error",
    "severity": "ad aic bic cvm ks loglik rank_score",
    "years": "reported_share volume",
}.items():
    correct(f"treaty {table}", columns, BY_DELAY)
