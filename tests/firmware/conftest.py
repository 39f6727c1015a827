import re
import sys

import pytest
from emulator import ROOT, Emulator, run


@pytest.fixture(params=["microbit", "stm32vldiscovery"])
def board(request):
    return request.param


@pytest.fixture(scope="session")
def stack_bounds():
    names = [f"{path.parent.name}/{path.stem}" for path in ROOT.glob("build/firmware/*/*.elf")]
    lines = run(sys.executable, "bench/footprint/measure.py", *names).stdout
    return {name: int(size) for name, size in re.findall(r"(\S+) .* stack=(\d+)", lines)}


@pytest.fixture
def boot(board, tmp_path, stack_bounds):
    """Starts an example. Afterwards, holds the stack that it used against the computed bound."""
    started = []

    def start(example):
        started.append(Emulator(board, example, tmp_path))
        started[0].start()
        return started[0]

    yield start
    for emulator in started:
        try:
            used, bound = emulator.stack_used(), stack_bounds[emulator.name]
            print(f"{emulator.name} used {used} of at most {bound} bytes of stack")
            assert 0 < used <= bound
        finally:
            emulator.stop()
