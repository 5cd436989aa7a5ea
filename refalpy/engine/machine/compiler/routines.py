"""The code of each kind of callee."""

from __future__ import annotations

from ....model.callees import Callee, HostFunction, RuleSet, is_callback
from ....model.hints import TYPE_CHECKING
from ....model.python_tree import PythonCall
from ...builtins import native_of
from ...searchers import Searcher
from ..opcodes import ANY_SHAPE, INSTRUCTIONS, PRINTED, TERMS, WHOLE, WHOLE_EXPR
from .ops import CALL_HOOKS, HOOKS, MOVE, NATIVE, Label, Op

if TYPE_CHECKING:
    from collections.abc import Callable

    from .ops import Code

_MOST_TERMS = 2**31 - 1


def compiler_of(callee: Callee | None, variant: int) -> Callable[[], Code]:
    return lambda: compile_callee(callee, variant)


def compile_callee(callee: Callee | None, variant: int) -> Code:
    stuck = Label()
    giving_up = Op("halt") if isinstance(callee, Searcher) else Op("fail", payload=callee)
    if callee is None:
        code: Code = [Op("apply", jump=stuck)]
    elif isinstance(callee, HostFunction):
        code = _primitive(callee, variant, stuck)
    else:
        assert isinstance(callee, RuleSet)
        from .functions import function_code  # A run of cached code never needs it.

        code = function_code(callee, variant, stuck)
    if variant & CALL_HOOKS:
        from .fusing import fuse

        code = [Op("call_hook", is_callback(callee), payload=callee), *code]
        fuse(code[:8], 1)
    if not variant & HOOKS:
        return [*code, stuck, giving_up]
    from .hooks import checkpoint, chosen, entry

    reports = [chosen(None, (), [])] if isinstance(callee, HostFunction) else []
    return [entry(callee), *reports, *code, stuck, checkpoint(callee, 1), giving_up]


def _native_code(callee: HostFunction, variant: int) -> Code:
    """The pass NATIVE: instructions that try to do a primitive's work before it is called."""
    native, general, slow = native_of(callee), Label(), Label()
    code: Code = []
    if native.inline and native.inline != "classify":  # That one gives three symbols.
        code.append(Op("operands" if native.arity == 2 else "only_operand", jump=general))
        code += [Op(native.inline, 4, *(2, 3)[: native.arity], jump=general), Op("answer", 4)]
    code.append(general)
    # A process keeps its store in Python, where its host can read it at any time.
    if native.instruction and (variant & MOVE or native.instruction not in ("bury", "dig")):
        mode = [native.mode] * len(INSTRUCTIONS[native.instruction])
        payload = callee.body if native.inline == "classify" else callee
        code.append(Op(native.instruction, *mode, jump=slow, payload=payload))
    return [*code, slow]


def _primitive(callee: HostFunction, variant: int, stuck: Label) -> Code:
    if callee.native == PythonCall.native:
        return [Op("finish_python", jump=stuck, payload=callee)]
    code = _native_code(callee, variant) if variant & NATIVE else []
    shape = {"T": WHOLE, "E": WHOLE_EXPR}.get(
        callee.shapes, ANY_SHAPE if callee.shapes.strip("t") else TERMS
    )
    fewest, most = callee.fewest, min(callee.most, _MOST_TERMS)
    native, ending = native_of(callee), Op("deliver")
    if variant & NATIVE and native.prints_from is not None:
        shape, fewest = PRINTED, native.prints_from
        ending = Op("echo", fewest) if native.echoes else ending
    host = Op("host", shape, fewest, most, jump=stuck, payload=(callee, callee.body))
    return [*code, host, ending]
