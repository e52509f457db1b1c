"""Put one small fault at a time into the 1-D model, the circuit or the Richardson code, and count those that the
quick tests catch. It works on copies, and lists the survivors. It takes a quarter of an hour on two cores.

The faults keep the code running, as real mistakes do. mutmut and Cosmic Ray also garble text and put bit shifts
between floats, which fail at once and would flatter the score.

Usage: python benchmarks/mutation.py [SEED [COUNT]]
"""

import ast
import copy
import os
import random
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
_ONE_D = (
    "exchange",
    "charts",
    "integration",
    "march",
    "cautions",
    "reduced",
    "case",
    "properties",
    "balances",
    "installed",
    "network",
)
# The tests for each file, by the first pattern that it matches. The likeliest to fail come first.
TESTS = {
    "studies/richardson.py": ("gci",),
    "circuit/[hn]*.py": ("network", "installed"),
    "circuit/*.py": ("circuit", "network", "installed", "integration", "reduced"),
    "reduced/[fu]*.py": ("installed", "network"),
    "reduced/receiver.py": ("installed",),
    "reduced/across.py": ("charts",),
    "reduced/drawing.py": ("drawing",),
    "reduced/inlet.py": ("trade_input", "cautions", "case", "properties", "reduced", "installed"),
    "reduced/*.py": _ONE_D,
}
# Not the CFD's balances, the property tables, or the longest examples.
_QUICK = "(not test_balances or 1d) and not thousandth and not a_loop_takes and not examples_run"
_PASS_MARK = 0.85
_SCRATCH = tempfile.TemporaryDirectory()
_SECONDS = 300  # a mutant that hangs the tests is caught
_SWAPS: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
_OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}


class Mutant(NamedTuple):
    path: Path
    tests: tuple[str, ...]
    node: ast.expr
    faulty: ast.expr

    def __str__(self) -> str:
        place = f"{self.path.relative_to(ROOT)}:{self.node.lineno}"
        return f"{place}: `{ast.unparse(self.node)[:70]}` to `{ast.unparse(self.faulty)[:70]}`"

    def source(self) -> bytes:
        lines, node = self.path.read_bytes().splitlines(keepends=True), self.node
        before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
        after = b"".join(lines[(node.end_lineno or 0) - 1 :])[node.end_col_offset :]
        return before + f"({ast.unparse(self.faulty)})".encode() + after


def faulty(node: ast.expr) -> ast.expr | None:
    """An operator or a comparison swapped, a number doubled, a sign or `abs` dropped, or `min` for `max`."""
    changed = copy.copy(node)
    match changed:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) if type(op) in _SWAPS:
            vars(changed)["op"] = _SWAPS[type(op)]()
        case ast.Compare(ops=[op, *rest]) if type(op) in _SWAPS:
            vars(changed)["ops"] = [_SWAPS[type(op)](), *rest]
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            changed.value = 2 * value or 1
        case ast.UnaryOp(op=ast.USub() | ast.Not(), operand=inner) | ast.Call(func=ast.Name("abs"), args=[inner]):
            return inner
        case ast.Call(func=ast.Name(name)) if name in _OPPOSITES:
            changed.func = ast.Name(_OPPOSITES[name])
        case _:
            return None
    return changed


def expressions(node: ast.AST) -> Iterator[ast.expr]:
    """All but those in text, annotations and assertions."""
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in ("annotation", "returns"):
                if isinstance(child, ast.expr):
                    yield child
                if not isinstance(child, ast.JoinedStr | ast.Assert):
                    yield from expressions(child)


def mutants() -> list[Mutant]:
    files: dict[Path, tuple[str, ...]] = {}
    for pattern, tests in TESTS.items():
        files = dict.fromkeys((ROOT / "condenser_cfd").glob(pattern), tests) | files
    return [
        Mutant(path, files[path], node, fault)
        for path in sorted(files)
        for node in expressions(ast.parse(path.read_bytes()))
        if (fault := faulty(node))
    ]


def passes(tests: tuple[str, ...], mutant: Mutant | None = None) -> bool:
    """In this thread's own copy, which keeps what it has compiled. A fault in compiled code runs as Python."""
    if not (scratch := Path(_SCRATCH.name) / str(threading.get_ident())).exists():
        for name in ("condenser_cfd", "tests", "cases", "templates"):
            shutil.copytree(ROOT / name, scratch / name, ignore=shutil.ignore_patterns("__pycache__"))
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    if mutant:
        (scratch / mutant.path.relative_to(ROOT)).write_bytes(mutant.source())
        environment["CONDENSER_INTERPRET"] = "_walk" if b"condenser_cfd.compiled" in mutant.source() else ""
    words = [
        sys.executable,
        "-m",
        "pytest",
        "-qx",
        "--tb=no",
        "-k",
        _QUICK,
        *(f"tests/test_{name}.py" for name in tests),
    ]
    try:
        return not subprocess.run(words, cwd=scratch, capture_output=True, timeout=_SECONDS, env=environment).returncode
    except subprocess.TimeoutExpired:
        return False
    finally:
        if mutant:
            shutil.copy2(mutant.path, scratch / mutant.path.relative_to(ROOT))


def survives(mutant: Mutant) -> bool:
    if survived := passes(mutant.tests, mutant):
        print(f"survived: {mutant}", flush=True)
    return survived


if __name__ == "__main__":
    seed, count = (int(word) for word in [*sys.argv[1:], *("1", "150")[len(sys.argv) - 1 :]])
    if not passes(tuple({name: None for tests in TESTS.values() for name in tests})):
        sys.exit("The tests fail without any fault. Mend them first.")
    possible = mutants()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        killed = count - sum(pool.map(survives, random.Random(seed).sample(possible, count)))
    print(f"{killed} of {count} caught ({killed / count:.0%}), drawn with seed {seed} from {len(possible)}")
    sys.exit(killed < _PASS_MARK * count)
