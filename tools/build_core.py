"""Joins the modules of the machine's core into one Cython source.

One source lets C inline across the modules. They stay plain Python, and mark what C should make of
them with annotations and with the decorators of `layout.py`.
"""

from __future__ import annotations

import ast
import hashlib
import re
import runpy
import textwrap
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

PACKAGE = "refalpy.engine.machine.core"
CORE = Path(__file__).parent.parent.joinpath(*PACKAGE.split("."))
# The core may import constants from these, and they become C's own.
TABLES = {"opcodes": CORE.parent / "opcodes.py", "builtins": CORE.parent.parent / "builtins.py"}

POINTERS = {"Node", "Nodes", "Values", "Numbers", "Halves", "Instruction", "Stack"}
C_TYPES = {name: name for name in (*POINTERS, "Int", "Data")} | {"bool": "bint"}
CLASSES = {"Block", "list", "dict", "set", "tuple", "str"}  # `source` adds the core's own.
CONSTANT = r"(?m)^([A-Z_]+) = (True|[\d_]+)$"
OPERATIONS = {"operation", "fallible_operation"}
DIRECTIVES = (
    "language_level=3, cdivision=True, annotation_typing=False, auto_pickle=False, binding=False"
)

# Where C has labels as values, each case jumps straight to the next, which predicts far better.
# In so large a function GCC leaves `i` and `r` on the stack, unless it is told their registers.
THREADING = '''
cdef extern from *:
    """
    #define NOTHING()
    #if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__)
    #define IN(name) __asm__(name)
    #else
    #define IN(name)
    #endif
    #define DECLARE_INSTRUCTION() register InstructionFields *loop_i IN("r14")
    #define DECLARE_REGISTERS() DECLARE_INSTRUCTION(); register void *loop_r IN("r13")
    #ifdef __GNUC__
    #define DECLARE_TABLE() static const void *const table[] = {TARGETS}
    #define CASE(code) op_##code: NOTHING
    #define DISPATCH(i) goto *table[(i)->op]
    #else
    #define DECLARE_TABLE()
    #define CASE(code) NOTHING
    #define DISPATCH(i)
    #endif
    """
    Instruction loop_i
    void *loop_r
    void DECLARE_REGISTERS() noexcept
    void DECLARE_TABLE() noexcept
    void DISPATCH(Instruction i) noexcept
'''


def digest() -> str:
    """Identify the sources of the core and the compiler, so that a test can tell a stale build."""
    paths = sorted([*CORE.glob("*.py"), CORE / "layout.pxi", *TABLES.values(), Path(__file__)])
    compiler = Path(__file__).with_name("build_compiler.py")
    paths += [compiler, *runpy.run_path(str(compiler))["PATHS"].values()]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def c_type(annotation: ast.expr | None) -> str:
    name = ast.unparse(annotation).partition("[")[0] if annotation else ""
    return C_TYPES.get(name, name if name in CLASSES else "object")


class ToC(ast.NodeTransformer):
    """Rewrites a body, and gathers the C declarations of its annotated names."""

    def __init__(self, constants: dict[str, int], returns_status: bool = False) -> None:
        self.constants = constants
        self.returns_status = returns_status
        self.declared: dict[str, str] = {}

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in self.constants:
            return ast.Name(f"({self.constants[node.id]}LL)")
        return ast.Name("NULL") if node.id == "NIL" else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        if node.attr == "pair":
            return ast.Call(ast.Name("pair_of"), [node.value], [])
        return ast.BinOp(node.value, ast.Add(), ast.Constant(1)) if node.attr == "after" else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        self.declared[ast.unparse(node.target)] = c_type(node.annotation)
        if node.value is None:
            return ast.Pass()
        return ast.Assign([node.target], self.visit(node.value), lineno=0)

    def visit_Return(self, node: ast.Return) -> ast.AST:
        if node.value is None and self.returns_status:
            return ast.Return(ast.Constant(0))
        return self.generic_visit(node)

    def lines(self, statements: list[ast.stmt]) -> str:
        body = [ast.unparse(self.visit(statement)) for statement in statements]
        return "\n".join([*(f"cdef {kind} {name}" for name, kind in self.declared.items()), *body])


def function_source(function: ast.FunctionDef, constants: dict[str, int]) -> str:
    marks = {ast.unparse(decorator) for decorator in function.decorator_list}
    returned = c_type(function.returns)
    nothing = function.returns is not None and ast.unparse(function.returns) == "None"
    raises = not marks & {"inline", "operation"}
    if marks:
        parameters = ", ".join(f"{c_type(a.annotation)} {a.arg}" for a in function.args.args)
        returned = ("int" if raises else "void") if nothing else returned
        failure = "except NULL" if returned in POINTERS else "except? -1"
        ending = "" if returned in CLASSES | {"object"} else failure if raises else "noexcept"
        ending = "except -1" if raises and returned in ("int", "bint") else ending
        inline = "" if "native" in marks else "inline "
        header = f"cdef {inline}{returned} {function.name}({parameters}) {ending}:"
    else:
        for argument in function.args.args:
            argument.annotation = None
        header = f"def {function.name}({ast.unparse(function.args)}):"
    statements = function.body[ast.get_docstring(function) is not None :]
    body = ToC(constants, bool(marks) and nothing and raises).lines(statements)
    return f"{header}\n{textwrap.indent(body, '    ')}\n"


def class_source(definition: ast.ClassDef, constants: dict[str, int]) -> str:
    parts = []
    for member in definition.body:
        if isinstance(member, ast.AnnAssign):
            kind = c_type(member.annotation)
            access = "" if kind in POINTERS else "public "
            parts.append(f"cdef {access}{kind} {ast.unparse(member.target)}")
        elif isinstance(member, ast.FunctionDef):
            parts.append(function_source(member, constants))
    body = textwrap.indent("\n".join(parts), "    ")
    # A long chain of such objects must not be freed by recursion.
    is_chained = any(part.startswith(f"cdef public {definition.name} ") for part in parts)
    mark = "@cython.trashcan(True)\n" * is_chained
    mark += "@cython.final\n@cython.freelist(32)\n" * bool(definition.decorator_list)
    return f"{mark}cdef class {definition.name}:\n{body}\n"


def loop_source(operations: list[str], table: dict[str, Any]) -> str:
    """Write `execute` as a switch, with a case for each operation and each fusion."""
    if odd := set(operations) ^ set(table["INSTRUCTIONS"]):
        raise ValueError(f"opcodes.py and the core disagree on {sorted(odd)}")
    cases = [(name,) for name in table["INSTRUCTIONS"]] + sorted(table["FUSIONS"])
    opcodes = {"stop": 0} | {"+".join(case): code for code, case in enumerate(cases, 1)}
    if len(cases) > 255:
        raise ValueError("an opcode is one byte")
    targets = ", ".join(f"&&op_{code}" for code in range(len(cases) + 1))
    lines = [
        f"cdef dict OPCODES = {opcodes!r}",
        THREADING.replace("TARGETS", targets),
        *(f'    void CASE_{code} "CASE({code})"() noexcept' for code in range(len(cases) + 1)),
        "cdef int execute(Machine m) except -1:",
        "    global loop_i, loop_r",
        "    cdef Instruction went",
        "    DECLARE_REGISTERS()",
        "    loop_i, loop_r = m.at, nodes_in(m.registers)",
        "    DECLARE_TABLE()",
        "    try:",
        "        while True:",
        "            if loop_i.op == 0:",
        "                CASE_0()",
        "                break",
    ]
    arguments = "m, <Nodes>loop_r, <Values>loop_r, loop_i"
    for code, case in enumerate(cases, 1):
        steps = [f"CASE_{code}()"]
        for name in case[:-1]:
            steps += [f"went = {name}({arguments})", "if went != loop_i + 1:", "    loop_i = went"]
            steps += ["    DISPATCH(loop_i)", "    continue", "loop_i += 1"]
        steps += [f"loop_i = {case[-1]}({arguments})", "DISPATCH(loop_i)"]
        lines += [f"            elif loop_i.op == {code}:", *(" " * 16 + step for step in steps)]
    lines += ["    except BaseException:", "        m.at = loop_i", "        raise"]
    return "\n".join([*lines, ""])


def modules_in_order() -> list[ast.Module]:
    trees = {path.stem: ast.parse(path.read_text()) for path in sorted(CORE.glob("[a-z]*.py"))}
    graph = {
        name: [s.module for s in tree.body if isinstance(s, ast.ImportFrom) and s.level == 1]
        for name, tree in trees.items()
    }
    order = TopologicalSorter(graph).static_order()
    return [trees[name] for name in order if name not in (None, "layout")]


def source() -> str:
    tables = {name: runpy.run_path(str(path)) for name, path in TABLES.items()}
    layout = (CORE / "layout.pxi").read_text()
    constants = {name: int(eval(text)) for name, text in re.findall(CONSTANT, layout)}
    operations: list[str] = []
    names: set[str] = set()
    parts: list[str] = []
    statement: Any
    imported: set[str] = set()
    statements = [each for tree in modules_in_order() for each in tree.body[1:]]
    CLASSES.update(each.name for each in statements if isinstance(each, ast.ClassDef))
    for statement in statements:
        if isinstance(statement, ast.If):  # It imports for annotations.
            continue
        if isinstance(statement, ast.ImportFrom):
            table = tables.get(statement.module or "", {})
            numbers = {
                a.name: table[a.name] for a in statement.names if type(table.get(a.name)) is int
            }
            constants |= numbers
            statement.names = [alias for alias in statement.names if alias.name not in numbers]
            if statement.level > 1 and statement.names:
                base = PACKAGE.rsplit(".", statement.level - 1)[0]
                statement.module, statement.level = f"{base}.{statement.module}", 0
                # As C variables they are found without a look-up.
                new = sorted({alias.name for alias in statement.names} - imported)
                imported.update(new)
                parts += [*(f"cdef object {name}" for name in new), ast.unparse(statement)]
            continue
        target = statement.targets[0] if isinstance(statement, ast.Assign) else statement
        name = getattr(getattr(target, "target", target), "id", getattr(target, "name", ""))
        if name in names:
            raise ValueError(f"two modules of the core define {name}")
        names.update([name] if name else [])
        if isinstance(statement, ast.FunctionDef):
            if OPERATIONS.intersection(map(ast.unparse, statement.decorator_list)):
                operations.append(name)
            parts.append(function_source(statement, constants))
        elif isinstance(statement, ast.ClassDef):
            parts.append(class_source(statement, constants))
        elif name.isupper():
            constants[name] = eval(ast.unparse(statement.value), dict(constants))
        else:
            parts.append(ToC(constants).lines([statement]))
    fields = tables["opcodes"]["FIELD_OF"].items()
    operands = ", ".join(f'{name} "{"abcd"[field]}"' for name, field in fields)
    layout = layout.replace("# OPERANDS", f"int32_t {operands}")
    head = [f"# cython: {DIRECTIVES}", layout, f"DIGEST = {digest()!r}"]
    return "\n".join([*head, loop_source(operations, tables["opcodes"]), *parts, ""])
