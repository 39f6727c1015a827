"""The programs of examples/api were written against release 1.0, and must go on working."""

import os
import subprocess
from pathlib import Path

import pytest

OUTPUTS = {
    "thermostat": "The setpoint after a restart is 55.\n",
    "two_instruments": "eb3020 U: 220 V\nmv110-8ac ch1: the sensor is switched off\n"
                       "eb3020 U: 220 V\nmv110-8ac ch1: 75\n",
    "own_protocol": "rtu 1234, peek 1234\nrtu 4321, peek 4321\n",
}


@pytest.mark.parametrize("name", OUTPUTS)
def test_it_runs(name):
    done = subprocess.run([Path(os.environ["EXAMPLES"]) / name], capture_output=True, text=True,
                          timeout=60)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", OUTPUTS[name])
