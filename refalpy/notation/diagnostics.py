"""Where the user wrote something, and how to tell them what is wrong with it."""

from __future__ import annotations

from bisect import bisect_right

from ..model import checks as _checks
from ..model.errors import DefinitionError, Place
from ..model.frames import users_frame
from ..model.hints import TYPE_CHECKING, ClassVar
from ..model.python_tree import SELF as SELF
from .omissions import complaint_about

if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import CodeType, FrameType

    from ..model.tree import Sentence, Var


class _Lines:
    """The line of each instruction in one piece of code."""

    def __init__(self, code: CodeType) -> None:
        spans = [(stop, line) for _, stop, line in code.co_lines() if line]
        self.code = code
        self._stops = [stop for stop, _ in spans]
        self._lines = [line for _, line in spans] + [code.co_firstlineno]

    def at(self, offset: int) -> int:
        return self._lines[bisect_right(self._stops, offset)]


class CodePlace(Place):
    """A place in running code. Finding a line takes a scan of the code, so it waits for a need."""

    __slots__ = ("code", "frame_id", "offset")
    # A long module asks for many lines of the same code, and a scan for each would be quadratic.
    _scanned: ClassVar[_Lines | None] = None

    def __init__(self, frame: FrameType) -> None:
        self.code: CodeType = frame.f_code
        self.offset = frame.f_lasti
        self.frame_id = id(frame)
        self.file = self.code.co_filename
        self.column = 0

    @property
    def line(self) -> int:  # type: ignore[override]
        lines = CodePlace._scanned
        if lines is None or lines.code is not self.code:
            lines = CodePlace._scanned = _Lines(self.code)
        return lines.at(self.offset)

    def leads_to(self, later: CodePlace) -> bool:
        """Tell whether both can belong to one evaluation of one expression."""
        return (
            self.frame_id == later.frame_id
            and self.code is later.code
            and self.offset < later.offset
            and self.line == later.line
        )

    def ends_tuple(self) -> bool:
        """Tell whether the value made here was written as the last item of a tuple."""
        from opcode import opname

        code, offset = self.code.co_code, self.offset + 2
        while True:
            name = opname[code[offset]]
            if name not in ("CACHE", "EXTENDED_ARG", "JUMP_FORWARD"):
                return name == "BUILD_TUPLE"
            if name == "JUMP_FORWARD":
                offset += 2 * code[offset + 1]
            offset += 2


def here() -> CodePlace:
    return CodePlace(users_frame())


def definition_error(message: str, place: Place | None = None) -> DefinitionError:
    return DefinitionError(message, place or here())


def plain_operands(error: TypeError, body: object) -> DefinitionError | None:
    """Word Python's refusal of `^` or `&` between two plain values, if it comes from this body."""
    traceback = error.__traceback__
    while traceback is not None and traceback.tb_next is not None:
        traceback = traceback.tb_next
    message, code = str(error), getattr(body, "__code__", None)
    sign = message.removeprefix("unsupported operand type(s) for ")[:2]
    if sign not in ("^:", "&:") or traceback is None or code is None:
        return None
    if (inner := traceback.tb_frame.f_code) is not code and inner not in code.co_consts:
        return None
    advice = f"write the pattern as R(...), or P(...): R(a, b) {sign[0]} "
    if "'tuple'" in message:
        said = f"Python reads (R|a, b) as a plain tuple, which has no {sign[0]}; {advice}(R|c, d)"
    else:
        said = f"Python cannot work out {sign[0]} between two plain values; {advice}..."
    return DefinitionError(said, Place(code.co_filename, traceback.tb_lineno))


def python_name(name: str) -> str:
    if name == SELF:
        return "self"
    return f"{name[0]}_" if name[2:] == "_" else f"{name[0]}_{name[2:]}"


def spell_variable(var: Var) -> str:
    tests = "".join(f".of({test.name})" for test in var.restrictions)
    return python_name(var.name) + ".fresh" * var.fresh + tests


AND_OR = (
    "`&` and `|` join the parts of sentences, and not tests; for *and* write "
    ".when(first).when(second), and for *or* write a sentence for each test, or one @primitive; "
    "a P pattern has either(p, q)"
)
PATTERN_ERRORS = {
    _checks.CALL_IN_PATTERN: (
        "a pattern cannot hold a call; match a variable, and test it with .when(...), once for "
        "each test, or with `pattern & call | pattern`"
    ),
    _checks.FUNCTION_IN_PATTERN: (
        "a pattern cannot hold an anonymous function; a block follows a condition, as in "
        "`pattern & subject | (RWITH | ...)`"
    ),
}


# By whether the sentence had to start with P.
MIXED = {
    True: (
        "this pattern does not start with P, and P sentences do not mix with R sentences; "
        "write `P(pattern) ^ result`"
    ),
    False: (
        "this pattern starts with P, and P sentences do not mix with R sentences; write R(...), "
        "or yield the sentence in a @rules function"
    ),
}


def check(
    sentences: Sequence[Sentence], on_values: bool = False, outer: Sequence[str] = ()
) -> None:
    """Raise the first fault of sentences that have only the `outer` variables around them."""
    for fault in _checks.faults(sentences, outer, on_values):
        if fault.kind == _checks.OTHER_KIND:
            raise definition_error(MIXED[on_values], fault.sentence.place)
        raise definition_error(
            PATTERN_ERRORS.get(fault.kind) or _variable_error(fault), fault.sentence.place
        )


def _variable_error(fault: _checks.Fault) -> str:
    if fault.token.name == SELF:
        return "`self` has no value here; it stands only in the sentences of a @rules method"
    name = python_name(fault.token.name)
    if fault.kind == _checks.ANONYMOUS_IN_RESULT:
        return complaint_about(fault.token) or (
            f"{name} is anonymous, so it has no value; give it a name, such as {name}1"
        )
    if fault.kind == _checks.UNBOUND:
        bound = ", ".join(sorted(map(python_name, fault.bound)))
        return f"{name} is unbound: add it to a pattern before this use" + (
            f", or use one of {bound}" if bound else ""
        )
    return f"{spell_variable(fault.token)} belongs in a pattern; in a result write plain {name}"
