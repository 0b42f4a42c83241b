"""What nearly every chapter loads, and would take seconds to load for itself."""

import gc
from importlib import import_module

gc.disable()  # all of it lives to the end
for module in "ipykernel.kernelapp", "lifelib.chapter", "matplotlib.pyplot", "scipy.stats":
    import_module(module)
gc.freeze()
gc.enable()
