from .cedant import simulate_cedant as simulate_cedant
from .insurer import write_insurer as write_insurer
from .insurer_classes import example_classes as example_classes
from .insurer_truth import true_scr as true_scr
from .loans import simulate_loans as simulate_loans
from .market import simulate_market as simulate_market
from .triangles import simulate_triangles as simulate_triangles
from .motor import simulate_motor as simulate_motor
