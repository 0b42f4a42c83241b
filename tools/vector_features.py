"""Print what `NPY_DISABLE_CPU_FEATURES` must name to leave NumPy with its baseline instructions.

The names differ from one processor, and one release of NumPy, to the next.
"""

import numpy as np

if __name__ == "__main__":
    extensions = np.show_config(mode="dicts")["SIMD Extensions"]
    # Those that are "not found" may only be turned off already.
    print(*extensions.get("found", []), *extensions.get("not found", []))
