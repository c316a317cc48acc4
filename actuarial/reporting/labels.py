"""The words for the codes that tables hold."""

from actuarial.models.counts import FREQUENCIES
from actuarial.models.fitting import FAMILIES
from actuarial.reinsurance.market.targets import ESTIMATORS

LABELS = {
    "family": FAMILIES
    | FREQUENCIES
    | {"swiss_re": "Swiss Re", "mbbefd": "MBBEFD", "mixed_exponential": "mixed exponential"}
    | {"tail_model": "tail model"},
    "matrix": {
        "final": "Final",
        "standard": "Standard",
        "standard_bis": 'Standard, "bis"',
        "additive": "Drivers, additive",
        "cardinal": "Drivers, cardinal",
        "tau_b": "Drivers, tau-b",
        "tau_b_binary": "Drivers, binary tau-b",
        "copula": "Copulas",
        "supplied": "Supplied",
        "independent": "Independent",
        "undiversified": "Undiversified",
    },
    "method": {
        "final": "Square-root formula, final matrix",
        "standard_formula": "Standard formula, premium risk",
        "gaussian_copula": "Simulated, Gaussian copula",
        "student_copula": "Simulated, Student copula",
        "fft": "FFT",
        "panjer": "Panjer",
        "normal": "Normal",
        "normal_power": "Normal Power",
        "simulation": "Simulation",
    },
    "estimator": ESTIMATORS,
    "sample": {
        "both": "paired residual cells and yearly losses",
        "residuals": "paired residual cells",
        "yearly": "yearly losses per unit of exposure",
        "replicates": "bootstrap replicates (the thesis's sample)",
    },
}
