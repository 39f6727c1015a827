import pytest
from emulator import eventually


def test_it_runs_and_stops_in_either_form(boot):
    port = boot("vfd").ports[0]
    port.write("vfd:vfd-ascii P10=17 setpoint=5 run=forward")
    eventually(lambda: port.read("vfd:vfd frequency P10"), {"frequency": 5, "P10": 17})
    port.write("vfd:vfd run=stop")
    eventually(lambda: port.read("vfd:vfd-ascii frequency"), {"frequency": 0})


@pytest.mark.parametrize("board", ["microbit"])
def test_only_saved_parameters_survive_a_reset(boot):
    emulator = boot("vfd")
    emulator.ports[0].write("vfd P10=17 P11.saved=32")
    emulator.reset()
    assert emulator.ports[0].read("vfd P10 P11") == {"P10": 0, "P11": 32}
