import os
import subprocess
import sys

from tools.editions import ROOT


def test_with_those_features_off_exp_has_only_baseline_code():
    names = subprocess.check_output([sys.executable, "-m", "tools.vector_features"], cwd=ROOT)
    code = (
        "from numpy.lib.introspect import opt_func_info as info;"
        "print(*(one['current'] for one in info('^exp$', 'float64').get('exp', {}).values()))"
    )
    environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": names.decode().strip()}
    used = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert not used.strip() or used.startswith("baseline")
