"""Compiling inside the timer would cost a method its first run on a new machine."""

import subprocess
import sys

import pytest

SCRIPT = """
import gc, sys
from numba.core.dispatcher import Dispatcher
import fleetfront
from benchmarks import Budget, peers
from fleetfront.solving import methods

def compiled():
    kernels = [each for each in gc.get_objects() if isinstance(each, Dispatcher)]
    return {(each.py_func.__name__, types) for each in kernels for types in each.signatures}

name = sys.argv[1]
(peers if name == "peers" else methods.load(name)).warm_up()
warm = compiled()
for instance in (fleetfront.generate("tight", 100), fleetfront.generate("hubs", 100, bases=True)):
    if name == "peers":
        for peer in ("greedy", "nsga2_trips", "nsga2", "sms_emoa", "moead"):
            getattr(peers, peer)(instance, 1, Budget(evaluations=600))
        peers.highs(instance, 1, Budget(seconds=1, levels=(0.5,)))
    else:
        fleetfront.solve(instance, method=name, levels=[0.5, 0.9], time_limit=2)
assert warm and not compiled() - warm, [name for name, _ in compiled() - warm]
"""


@pytest.mark.parametrize("name", ["peers", "mag", "mag-plus", "exact-dp", "decomposition", "auto"])
def test_the_warm_up_leaves_nothing_to_compile(name):
    done = subprocess.run([sys.executable, "-c", SCRIPT, name], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
