"""The deepest that a linked program's stack can get. docs/footprint.md explains the method."""

from typing import Optional

from image import Image
from units import PASSED, Function, PointerCall, Units

# Eight registers, and a word to align them to eight bytes.
EXCEPTION_FRAME = 36

# Each function on a chain of calls, with the bytes that it holds while the next runs.
Chain = list[tuple[str, int]]


def depth(chain: Chain) -> int:
    return sum(size for _, size in chain)


class CallGraph:
    def __init__(self, image: Image, units: Units) -> None:
        self.image = image
        self.compiled: dict[int, Function] = {}
        for start, code in image.code.items():
            functions = units.functions(code.source)
            self.compiled.update((start, functions[n]) for n in code.names if n in functions)
        self.open_members = {m for f in self.compiled.values() for m in f.open_members}
        self.copied_members = {m for f in self.compiled.values() for m in f.copied_members}
        self.stored = image.stored | {
            (target, member)
            for start, function in self.compiled.items() for name, member in function.mentions
            if (target := self._resolve(name, image.code[start].source)) is not None}
        self.edges = {start: self._edges(start) for start in image.code}
        self.reach = {start: self._reach(start) for start in image.code}
        self.known: dict[tuple[int, frozenset[int]], Chain] = {}

    def _resolve(self, name: str, source: str) -> Optional[int]:
        if name not in self.image.symbols:
            return None
        found = [start for start, code in self.image.code.items() if name in code.names]
        local = [start for start in found if self.image.code[start].source == source]
        if self.image.symbols[name]["st_info"]["bind"] == "STB_LOCAL":
            found = []
        return next(iter(local or found), None)

    def _targets(self, call: PointerCall) -> set[int]:
        members = {None, call.member}
        any_member = call.member is None
        if call.member == PASSED or call.member in self.open_members:
            members |= self.copied_members
            any_member = None in self.copied_members
        return {target for target, member in self.stored
                if (any_member or member in members) and self._fits(target, call.shape)}

    def _fits(self, target: int, shape: str) -> bool:
        if target not in self.compiled:
            return True
        own = self.compiled[target].shape
        return shape in (own, "?" * len(own))

    def _edges(self, start: int) -> dict[int, int]:
        """Each function that this one can pass on to, with the bytes that it then holds."""
        code = self.image.code[start]
        function = self.compiled.get(start)
        if code.calls_pointer and not (function and function.pointer_calls):
            raise ValueError(f"{code.names[0]} calls a pointer of which nothing is known")
        if start in code.calls:
            raise ValueError(f"{code.names[0]} calls itself")
        if function is None:
            onward = code.calls | code.jumps | ({code.runs_into} if code.runs_into else set())
            return dict.fromkeys(onward, code.pushed)
        called = code.calls.union(*(self._targets(call) for call in function.pointer_calls))
        return dict.fromkeys(code.jumps, 0) | dict.fromkeys(called, self._frame(start))

    def _frame(self, start: int) -> int:
        function = self.compiled.get(start)
        return max(self.image.code[start].pushed, function.frame if function else 0)

    def _reach(self, start: int) -> frozenset[int]:
        seen: set[int] = set()
        waiting = [start]
        while waiting:
            new = self.edges[waiting.pop()].keys() - seen
            seen |= new
            waiting += new
        return frozenset(seen)

    def deepest(self, start: int, active: frozenset[int] = frozenset()) -> Chain:
        """A wrapper seems to call itself through its pointer, so no function counts twice."""
        key = (start, active & self.reach[start])
        if key not in self.known:
            name = self.image.code[start].names[0]
            inner = active | {start}
            chains = [[(name, held)] + self.deepest(target, inner)
                      for target, held in self.edges[start].items() if target not in inner]
            self.known[key] = max([[(name, self._frame(start))]] + chains, key=depth)
        return self.known[key]


def deepest_chain(image: Image, units: Units) -> Chain:
    """From the entry point, with the deepest handler on top. Handlers share one priority."""
    graph = CallGraph(image, units)
    handlers = [[("(exception)", EXCEPTION_FRAME)] + graph.deepest(h) for h in image.handlers]
    return graph.deepest(image.entry) + max(handlers, key=depth, default=[])
