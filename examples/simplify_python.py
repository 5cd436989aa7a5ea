"""Show how Python code could be simpler: python examples/simplify_python.py FILE...

No file is changed. Both sides of the diff are laid out by `ast.unparse`, without comments, so its
line numbers are not the file's. The exit code is 1 if a file could not be read.
"""

import argparse
import ast
import codecs
import difflib
import io
import keyword
import os
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

from refalpy import LimitExceeded, P, find, rewrite, rules
from refalpy.dsl import Sentences
from refalpy.patterns import code, either, obj


@rules
def simplify() -> Iterator[Sentences]:
    yield code("not t_x in t_y") ^ code("t_x not in t_y")
    yield code("not t_x not in t_y") ^ code("t_x in t_y")
    yield code("not t_x is t_y") ^ code("t_x is not t_y")
    yield code("t_x if t_x else t_y").when(lambda t_x: type(t_x) is ast.Name) ^ code("t_x or t_y")
    yield code("while 1: e_body") ^ code("while True: e_body")
    yield code("if t_a:\n if t_b: e_body") ^ code("if t_a and t_b: e_body")
    yield code("(t_a and v_b) and v_c") ^ code("t_a and v_b and v_c")
    yield code("if t_c: return False\nreturn True") ^ code("return not t_c")
    yield (
        code("if t_c: t_x = t_a\nelse: t_x = t_b").when(lambda t_c, t_a, t_b: fit(t_c, t_a, t_b))
        ^ code("t_x = t_a if t_c else t_b")
    )


@rules
def simplify_builtins() -> Iterator[Sentences]:
    """These hold only while the names in BUILTINS have their usual meaning."""
    yield code("dict()") ^ code("{}")
    yield code("set([v_items])") ^ code("{v_items}")
    yield code("range(0, t_n)") ^ code("range(t_n)")
    yield code("getattr(t_x, s_name)").when(lambda s_name: is_plain(s_name)) ^ code("t_x.s_name")
    yield code("class t_c(object): e_body") ^ code("class t_c: e_body")
    yield code("if t_c: return True\nreturn False") ^ code("return bool(t_c)")


BUILTINS = either("bool", "dict", "getattr", "object", "range", "set", "*")
REBINDING = P(
    either(
        obj(ast.Name, id=BUILTINS, ctx=obj(ast.Store)),
        obj(ast.arg, arg=BUILTINS),
        obj(ast.alias, asname=BUILTINS),
        obj(ast.MatchMapping, rest=BUILTINS),
        obj(ast.AST, name=BUILTINS),
    )
)


def fit(*expressions: ast.expr) -> bool:
    return sum(len(ast.unparse(each)) for each in expressions) <= 40


def is_plain(name: object) -> bool:
    """Tell whether it means the same after a dot. In a class, Python would rename `__x`."""
    if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
        return False
    return not keyword.iskeyword(name) and not name.startswith("__")


def simplified(module: ast.Module) -> ast.Module:
    if next(find(REBINDING, module), None) is None:
        module = rewrite(simplify_builtins, module)
    simpler: ast.Module = rewrite(simplify, module)
    return simpler


def parse(path: str) -> ast.Module:
    """Read a file as Python does: as UTF-8, unless it declares another encoding."""
    source = Path(path).read_bytes()
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)):
        raise ValueError("Python cannot read UTF-16 or UTF-32; save the file as UTF-8")
    return ast.parse(source, path)


def diff_of(path: str) -> list[str]:
    old = parse(path)
    new = simplified(old)
    if new is old:
        return []
    compile(new, path, "exec", dont_inherit=True)
    before, after = ast.unparse(old).split("\n"), ast.unparse(new).split("\n")
    return list(difflib.unified_diff(before, after, path, f"{path} (simplified)", n=1, lineterm=""))


def report(path: str) -> bool:
    """Print a file's diff, and tell whether it could be read."""
    try:
        diff = diff_of(path)
    except OSError as error:
        problem = f"{path}: {error.strerror}"
    except SyntaxError as error:
        problem = f"{path}:{error.lineno or 1}: {error.msg}"
    except ValueError as error:
        problem = f"{path}: {error}"
    except (RecursionError, MemoryError, LimitExceeded):
        problem = f"{path}: too large or too deeply nested"
    else:
        for line in diff:
            print(line)
        return True
    print(problem, file=sys.stderr)
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE")
    paths = parser.parse_args().files
    warnings.simplefilter("ignore")  # Those of the compiler, about the files that it is given.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        unread = [path for path in paths if not report(path)]
    except BrokenPipeError:
        # Python flushes again at exit, which must not meet the closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 1 if unread else 0


if __name__ == "__main__":
    sys.exit(main())
