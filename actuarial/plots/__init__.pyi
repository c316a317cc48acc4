from . import style as style
from .annual import exceedance as exceedance
from .class_scr import annual_tail as annual_tail, attritional_fits as attritional_fits
from .class_scr import attritional_rates as attritional_rates, large_counts as large_counts
from .class_scr import large_fits as large_fits, scr_by_threshold as scr_by_threshold
from .copulas import copula_diagnostics as copula_diagnostics, kendall_function as kendall_function
from .copulas import rank_scatter as rank_scatter, tail_concentration as tail_concentration
from .development import book_to_ultimate as book_to_ultimate
from .development import development_curves as development_curves, factors_by_age as factors_by_age
from .development import step_regression as step_regression
from .experience import as_if_claims as as_if_claims, burning_cost_by_year as burning_cost_by_year
from .experience import counts_by_year as counts_by_year
from .exposure import exposure_curves as exposure_curves, loss_by_band as loss_by_band
from .extremes import amse as amse, exponential_qq as exponential_qq, gerstengarbe as gerstengarbe
from .extremes import gpd_qq as gpd_qq, gpd_stability as gpd_stability, gumbel_qq as gumbel_qq
from .extremes import mean_excess as mean_excess, residuals_by_year as residuals_by_year
from .extremes import tail_index as tail_index
from .fits import distance_by_threshold as distance_by_threshold, severity_qq as severity_qq
from .fits import severity_survival as severity_survival
from .market import cedant_experience as cedant_experience, cedant_prices as cedant_prices
from .market import claim_frequencies as claim_frequencies, leave_one_out as leave_one_out
from .market import market_curve as market_curve, market_entrants as market_entrants
from .market import market_rates as market_rates, market_shapes as market_shapes
from .market import mbbefd_valley as mbbefd_valley, mean_claims as mean_claims
from .portfolio import dependence_screen as dependence_screen, heat_map as heat_map
from .portfolio import scr_allocation as scr_allocation, scr_totals as scr_totals
from .portfolio import scr_waterfall as scr_waterfall
from .prediction import backtest as backtest, parameter_error as parameter_error
from .price import loss_sensitivity as loss_sensitivity, price_views as price_views
from .programme import who_pays as who_pays, who_pays_by_year as who_pays_by_year
from .retention import cover_against_cost as cover_against_cost
from .retention import efficient_frontier as efficient_frontier, loss_ratios as loss_ratios
from .retention import spliced_fit as spliced_fit, value_at_risk_methods as value_at_risk_methods
from .sliding_scale import scale_against_loss as scale_against_loss
from .sliding_scale import width_against_count as width_against_count
from .tail import tail_shape as tail_shape, tail_survival as tail_survival
from .layer_development import bridge_to_ultimate as bridge_to_ultimate
from .layer_development import ultimates_by_year as ultimates_by_year
from .price import layer_grid as layer_grid, tower as tower
from .market import claims_by_attachment as claims_by_attachment, class_curves as class_curves
from .market import eml_fit as eml_fit
from .class_scr import attritional_qq as attritional_qq
from .development import index_projection as index_projection, residuals_by_age as residuals_by_age
from .diagrams import workflow as workflow
