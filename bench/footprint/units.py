"""What GCC's side files say about each translation unit: frame sizes and function pointers."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

# A function type, with a letter for each parameter: S for a pointer to a struct, P for another
# pointer, N for anything else. Typedefs cannot make one type look like two this way.
Shape = str

SSA_NAME = r"[\w.$]*_\d+(?:\(D\))?"
MEMBER = re.compile(r"(?:->|\.)([A-Za-z_]\w*)(?:\[[^\]]*\])*$")
CALL = re.compile(rf"(?:.* = )?({SSA_NAME}) \((.*)\);")

# In place of a member: the pointer is a parameter, or a function's name.
PASSED = "(passed)"


@dataclass(frozen=True)
class PointerCall:
    member: Optional[str]  # the struct member that the pointer was loaded from, if that is known
    shape: Shape  # all ? where only the number of parameters is known


@dataclass
class Function:
    shape: Shape
    frame: int = 0
    pointer_calls: set[PointerCall] = field(default_factory=set)
    # Names used other than to call them, each with the member that it is stored in, if any.
    mentions: set[tuple[str, Optional[str]]] = field(default_factory=set)
    # Members that are assigned something which is not a constant.
    open_members: set[str] = field(default_factory=set)
    # Members whose value is passed on, and not just tested or called. None stands for any.
    copied_members: set[Optional[str]] = field(default_factory=set)


def split_list(text: str) -> list[str]:
    """Splits at the commas that are not within brackets or strings."""
    text = re.sub(r'"(?:\\.|[^"\\])*"', "string", text)
    while (flat := re.sub(r"\([^()]*\)|\[[^\[\]]*\]", fold_brackets, text)) != text:
        text = flat
    return [] if text in ("", "void") else text.split(", ")


def fold_brackets(match: re.Match[str]) -> str:
    return "**" if "*" in match[0] else ""


def shape_of(parameters: str) -> Shape:
    return "".join(
        "N" if "*" not in p else "S" if "struct " in p and p.count("*") == 1 else "P"
        for p in split_list(parameters))


def member_of(expression: str) -> Optional[str]:
    match = MEMBER.search(expression)
    return match[1] if match else None


def origins(name: str, values: dict[str, str]) -> set[Optional[str]]:
    """The members that a value may have been loaded from."""
    if name not in values:
        return {PASSED}
    others = {other: value for other, value in values.items() if other != name}
    if choices := re.fullmatch(r"PHI <(.*)>", values[name]):
        names = [re.sub(r"\(\d+\)$", "", choice) for choice in choices[1].split(", ")]
        return {member for choice in names for member in origins(choice, others)}
    return {member_of(values[name])}


def shape_called(call: re.Match[str], body: str) -> Shape:
    variable = re.sub(r"(?<=.)_\d+(\(D\))?$", "", call[1])
    names = f"(?:{re.escape(call[1])}|{re.escape(variable)})"
    declaration = rf"(?m)^  [^=(]*\(\*[^)]*\) \((.*)\) {names};$"
    shapes = {shape_of(parameters) for parameters in re.findall(declaration, body)}
    unknown = "?" * len(split_list(call[2]))
    shape = shapes.pop() if len(shapes) == 1 else unknown
    return shape if len(shape) == len(unknown) else unknown


def read_statement(function: Function, statement: str, values: dict[str, str], body: str) -> None:
    """`values` has the expression that defines each SSA name."""
    call = CALL.match(statement)
    if call and (call[1] in values or call[1].endswith("(D)")):
        shape = shape_called(call, body)
        function.pointer_calls.update(PointerCall(m, shape) for m in origins(call[1], values))
    target, _, value = statement.removesuffix(";").rpartition(" = ")
    member = member_of(target)
    if member and re.fullmatch(SSA_NAME, value):
        function.open_members.add(member)
    if statement.startswith("if (") or re.fullmatch(r"\S+ [!=]= \S+", value):
        return
    for word in re.findall(r"(?<![\w.>$])([A-Za-z_][\w.$]*)(?![\w.$]| \()", value):
        function.mentions.add((word, member))
        if member_of(values.get(word, "")) or re.match(r"MEM.*\(\*", values.get(word, "")):
            function.copied_members.add(member_of(values[word]))


def read_function(name: str, text: str) -> Function:
    header, body = text.split("\n{\n", 1)
    parameters = re.search(rf"\b{re.escape(name)} \((.*)\)$", header.splitlines()[-1])
    if not parameters:
        raise ValueError(f"the parameters of {name} are not where GCC 12 prints them")
    function = Function(shape_of(parameters[1]))
    values = dict(re.findall(rf"(?m)^  (?:# )?({SSA_NAME}) =(?:\{{v\}})? (.*?);?$", body))
    for line in body[body.index("<bb "):].splitlines():
        if not line.startswith("  # DEBUG"):
            read_statement(function, line.strip().replace(" ={v} ", " = "), values, body)
    return function


def read_unit(call_graph: Path) -> dict[str, Function]:
    """The functions by symbol, from -fdump-tree-optimized and -fcallgraph-info=su."""
    functions = {}
    for dump in call_graph.parent.glob(call_graph.stem + ".*.optimized"):
        for text in dump.read_text(errors="replace").split("\n;; Function ")[1:]:
            name, symbol = re.split(r" \(|,", text, maxsplit=2)[:2]
            functions[symbol] = read_function(name, text)
    for title, size, kind in re.findall(r'node: \{ title: "([^"]*)".*\\n(\d+) bytes \((.*)\)"',
                                        call_graph.read_text()):
        if kind == "dynamic":
            raise ValueError(f"{title} has a stack frame of no fixed size")
        symbol = title.rpartition(":")[2]
        if symbol in functions:
            functions[symbol].frame = int(size)
    return functions


class Units:
    """The units of one build folder, by source file."""

    def __init__(self, build: Path) -> None:
        self.call_graphs = {}
        self.read: dict[str, dict[str, Function]] = {}
        for path in build.rglob("*.ci"):
            with path.open() as lines:
                self.call_graphs[lines.readline().split('"')[1]] = path

    def functions(self, source: str) -> dict[str, Function]:
        if source in self.call_graphs and source not in self.read:
            self.read[source] = read_unit(self.call_graphs[source])
        return self.read.get(source, {})
