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


PREDICTIVE = (
    "The SCR allows for parameter error, no law is chosen by its scores, and no threshold is round."
)
for table, columns in {
    "class_copulas": "correlation correlation_high correlation_low family numerical_error p_value "
    "parameter sample scr size tau tau_high tau_low",
    "classes": "attritional_law large_claims mean_attritional mean_large scr scr_attritional "
    "scr_large scr_large_gross severity threshold",
    "comparisons": "ratio scr standard_error",
    "copula_fits": "aic chosen correlation cramer_von_mises cramer_von_mises_p_value df "
    "kendall_distance kolmogorov kolmogorov_p_value loglik lower_tail_error mean_rank parameter "
    "parameter_high parameter_low scr upper_tail_error",
    "diversification": "change scr",
    "driver_sensitivity": "scr_highest scr_lowest",
    "laws": "ad aic bic chosen cvm ks loglik mean rank_score scr status",
    "pairs": "rule scr_effect scr_per_point",
    "reconciliation": "attritional_ultimate large_claims large_ultimate open_claims_ultimate "
    "reported_share split_difference",
    "shares": "allocated_scr euler_share scr",
    "tail_starts": "claims threshold",
    "totals": "scr",
}.items():
    correct(f"capital {table}", columns, PREDICTIVE)
correct(
    "notebook",
    "13_claims_to_ultimates 14_where_large_claims_begin 15_class_scr 16_copulas_and_bootstrap "
    "17_drivers_and_final_matrix calibrate_capital capital capital_class",
    PREDICTIVE,
)
POSTERIOR = "The interval is the posterior's."
correct("capital totals", "scr_low scr_high", POSTERIOR)
for part in ("scr", "scr_attritional", "scr_large"):
    correct("capital classes", f"{part}_low {part}_high", POSTERIOR)
LESS_LINES = "The yearly losses are paired less their straight lines."
YEARLY = "yearly_p_value yearly_size yearly_tau_high yearly_tau_low"
correct("capital class_copulas", YEARLY, LESS_LINES)
correct("capital screen", f"{YEARLY} yearly_adjusted_p_value yearly_tau", LESS_LINES)
correct("capital parameters", "class family parameter part value", "It has more rows.")
for table, columns in {
    "threshold_sensitivity": "attritional_law large_claims scr_attritional scr_large severity "
    "threshold",
    "thresholds": "ad ad_limit beta beta_error claims class fits hill mean_excess modified_scale "
    "modified_scale_error pickands stable threshold xi xi_error",
}.items():
    correct(f"capital {table}", columns, "The thresholds tried are no longer round amounts.")
