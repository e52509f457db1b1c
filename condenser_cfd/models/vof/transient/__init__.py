"""The transient route of the vof model: a stock solver with Lee's condensation, steered from Python.

Nothing outside this folder imports more of it than the names here.
"""

from condenser_cfd.models.vof.transient.plan import TransientPlan
from condenser_cfd.models.vof.transient.route import TransientRoute
from condenser_cfd.models.vof.transient.setup import unused_settings
from condenser_cfd.models.vof.transient.slab import FINAL_FILM, SUBCOOLING, Slab, exact_phases, film, stefan_film

__all__ = [
    "FINAL_FILM",
    "SUBCOOLING",
    "Slab",
    "TransientPlan",
    "TransientRoute",
    "exact_phases",
    "film",
    "stefan_film",
    "unused_settings",
]
