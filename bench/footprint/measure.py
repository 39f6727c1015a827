"""Prints the flash, RAM and stack of each program, and fails if one is over its budget."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from image import Image
from stack import Chain, deepest_chain, depth
from units import Units

BUDGETS = Path(__file__).with_name("budgets.txt")
FIGURES = ("flash", "ram", "stack")


def read_budgets(path: Path) -> dict[str, list[int]]:
    rows = (line.partition("#")[0].split() for line in path.read_text().splitlines())
    return {row[0]: [int(figure) for figure in row[1:]] for row in rows if row}


def find_programs(build: Path) -> dict[str, Path]:
    programs = {path.stem: path for path in sorted(build.glob("footprint/*.elf"))}
    programs.pop("empty", None)
    for path in sorted(build.glob("firmware/*/*.elf")):
        programs[f"{path.parent.name}/{path.stem}"] = path
    return programs


@cache
def units_of(folder: Path) -> Units:
    return Units(folder)


def measure(path: Path) -> tuple[list[int], Chain]:
    image = Image(path)
    chain = deepest_chain(image, units_of(path.parent))
    flash, ram = image.flash, image.ram
    if path.with_name("empty.elf").exists():
        empty = Image(path.with_name("empty.elf"))
        flash -= empty.flash
        ram -= empty.ram + sum(symbol["st_size"] for name, symbol in image.symbols.items()
                               if name.startswith("cells_"))
    if "stack_top" in image.symbols:
        room = image.symbols["stack_top"]["st_value"] - image.symbols["bss_end"]["st_value"]
        if depth(chain) > room:
            raise ValueError(f"the stack needs {depth(chain)} bytes, and {room} are free")
    return [flash, ram, depth(chain)], chain


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/footprint", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="measure only these")
    parser.add_argument("--explain", action="store_true", help="show the deepest chain of calls")
    parser.add_argument("--budgets", type=Path, default=BUDGETS, metavar="FILE")
    arguments = parser.parse_args()
    budgets = read_budgets(arguments.budgets)
    programs = find_programs(Path("build"))
    names = arguments.names or programs | budgets
    faults = [f"{name}: there is no such program" for name in names if name not in programs]
    with ProcessPoolExecutor() as pool:
        results = {name: pool.submit(measure, programs[name]) for name in names if name in programs}
    for name, result in results.items():
        try:
            figures, chain = result.result()
        except ValueError as error:
            faults.append(f"{name}: {error}")
            continue
        print(name, *(f"{what}={figure}" for what, figure in zip(FIGURES, figures)), flush=True)
        if arguments.explain:
            sys.stdout.writelines(f"  {size:5} {function}\n" for function, size in chain)
        if name not in budgets:
            faults.append(f"{name}: it has no line in {arguments.budgets}")
        faults += [f"{name}: {what} is {figure}, over its budget of {budget}"
                   for what, figure, budget in zip(FIGURES, figures, budgets.get(name, ()))
                   if figure > budget]
    sys.stderr.writelines(fault + "\n" for fault in faults)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
