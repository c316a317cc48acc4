"""Non-life reinsurance pricing and premium-risk capital.

The public modules are this one, ``plots``, ``display`` and ``simulated``. The names here are listed
in ``__init__.pyi``, and each is imported on first use, so that ``import actuarial`` costs nothing.
"""

import lazy_loader

from actuarial import released

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

released.install()
