import pytest
from emulator import eventually


def test_it_speaks_im(boot):
    port = boot("svc-35d").ports[0]
    port.write("svc-35d relay=1 timer=7")
    assert port.read("svc-35d serial relay timer") == {"serial": "20260001", "relay": 1, "timer": 7}
    port.write("svc-35d timer=0")
    eventually(lambda: bin(port.read("svc-35d inputs")["inputs"]).count("1"), 15)


def test_it_changes_over_to_modbus(boot, board):
    emulator = boot("svc-35d")
    port = emulator.ports[0]
    port.write("svc-35d timer=9 modbus_base=5 protocol=0xF0")
    if board == "microbit":
        emulator.reset()  # the settings last, and the change-over comes after 3 s instead of 30
    eventually(lambda: port.once("read", "svc-35d@5:rtu timer", 500)["timer"]["value"], 9)
    port.mbpoll("-a 5 -t 0 -r 0", 1)
    assert port.mbpoll("-a 5 -r 2 -c 2") == {2: 9, 3: 1}


@pytest.mark.parametrize("board", ["microbit"])
def test_settings_survive_resets_and_the_erasing_of_both_pages(boot):
    emulator = boot("svc-35d")
    port = emulator.ports[0]
    for timer in range(1, 41):
        port.write(f"svc-35d timer={timer}")
        if timer % 10 == 0:
            port.write("svc-35d relay=1")
            emulator.reset()
            assert port.read("svc-35d timer relay") == {"timer": timer, "relay": 0}
