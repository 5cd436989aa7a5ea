"""What the engines say when a call cannot be made."""

from __future__ import annotations

from ..model.callees import HostFunction
from ..model.errors import DefinitionError, LimitExceeded, Place, RecognitionImpossible, ShapeError
from ..model.frames import users_frame
from ..model.hints import TYPE_CHECKING, Any
from ..model.printing import show
from ..model.python_tree import PyValue, is_over_values
from ..model.spelling import show_either
from ..model.symbols import is_word
from ..model.tree import flatten
from ..model.values import Call, call_of
from ..world.environment import ProgramExit
from .searchers import Searcher

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..model.callees import Callee
    from ..model.tree import Terms

CALL_WIDTH = 400
WAITING_WIDTH = 100
MOST_NOTES = 10  # An exception may pass through many primitives that run Refal.


def _call(callee: Callee | None, argument: Terms) -> Call:
    # A closure's own symbol is the first term of its function's argument.
    return call_of(None if getattr(callee, "captured", ()) else callee, argument)


def _dead_end(place: Place | None, terms: Terms) -> str:
    value = show_either(terms, CALL_WIDTH) or "the empty expression"
    where = f" at {place}" if place else ""
    if place and place.file.endswith(".py"):  # The notation has blocks alone.
        return f"  a block{where} has no sentence for {value}, and no way back"
    # An assignment is kept as a block of one sentence, so the two cannot be told apart.
    return f"  an assignment or a block{where} has no match for {value}, and no way back"


def recognition_impossible(
    callee: Callee | None,
    argument: Terms,
    waiting: Sequence[Sequence[Any]],
    shown: int,
    refusal: BaseException | tuple[Place | None, Terms] | None,
) -> RecognitionImpossible:
    """`waiting` has the tokens of the calls that wait, nearest first, of which some are shown."""
    call = _call(callee, argument)
    text = show_either(call.tokens, CALL_WIDTH)
    if callee is None:
        lines = [f"{text} does not start with a function"]
        if argument and is_word(argument[0]):
            name = show(argument[:1], WAITING_WIDTH)
            lines.append(f"  {name} is a word: write &{name} for the function, or call it with Mu")
        elif argument:
            lines.append("  a function as a value is written &Name; Mu calls one by its name")
    elif isinstance(callee, HostFunction):
        reason = f": {refusal}" if refusal is not None and str(refusal) else ""
        lines = [f"{callee.name} refuses {text}{reason}"]
    elif isinstance(refusal, tuple):
        lines = [f"{callee.name} cannot finish {text}", _dead_end(*refusal)]
    else:
        lines = [f"no sentence of {callee.name} fits {text}"]
        if not getattr(callee, "sentences", True):
            lines.append(f"  {callee.name} has no sentences")
    if any(token is ... for token in flatten(argument)):
        lines.append("  … … stands for a long value that a condition had already used up")
    if callee is not None and callee.place is not None:
        lines.append(f"  {callee.name} is defined at {callee.place}")
    calls = tuple(show_either(tokens, WAITING_WIDTH) for tokens in waiting[:shown])
    lines += [f"  waiting: {each}" for each in calls]
    if len(waiting) > shown:
        lines.append("  and more calls wait for these")
    return RecognitionImpossible("\n".join(lines), call, calls)


def name_the_call(error: BaseException, callee: Callee, argument: Terms) -> None:
    if not isinstance(error, ProgramExit) and len(getattr(error, "__notes__", ())) < MOST_NOTES:
        tokens = _call(callee, argument).tokens
        kind = "call" if is_over_values(tokens) else "Refal call"
        error.add_note(f"in the {kind} {show_either(tokens, CALL_WIDTH)}")


def is_named_at_limit(callee: object) -> bool:
    """Tell a call over Python's values, which is cheap to read however large those are."""
    return getattr(callee, "on_values", False) and not isinstance(callee, Searcher)


def never_settles(steps: int, values: Sequence[object]) -> LimitExceeded:
    error = LimitExceeded("max_steps", steps)
    latest = show_either([*map(PyValue, values[:CALL_WIDTH])], CALL_WIDTH) or "nothing"
    error.args = (
        f"the rules have not settled after {steps:,} steps, and the latest rewrite gave {latest}\n"
        '  what a rule gives is rewritten in its turn; for one pass, write once="up"\n'
        "  if they do settle in the end, allow the steps by max_steps",
    )
    return error


def not_one_value(
    function: Callee | None, values: Sequence[object], holder: object = None
) -> ShapeError:
    if (type(holder).__module__, type(holder).__name__) == ("ast", "Expr"):
        return ShapeError(
            f"a rule gives {len(values)} values for one expression; to replace the statement that "
            'it makes, end the pattern with a semicolon, as in code("f(e_);")'
        )
    if function is None:
        return ShapeError(
            f"a rule gives {len(values)} values where only one can stand, since this place is not "
            "in a list; write [...] round the result to make one value of it"
        )
    return ShapeError(
        f"{function.name} gives {len(values)} values, and Python must get exactly one; "
        "write [...] round the result to make a list of them"
    )


def holds_itself(value: object) -> ShapeError:
    return ShapeError(f"a {type(value).__name__} holds itself, so a walk over it would never end")


def notation_as_value(notation: object) -> DefinitionError:
    frame = users_frame()
    return DefinitionError(
        f"{notation!r} has no value here: f(...) runs a call now; in a rule, write it as f[...]",
        Place(frame.f_code.co_filename, frame.f_lineno),
    )


def changed_since_match(variable: object) -> ShapeError:
    return ShapeError(
        f"the sequence that {variable!r} is a long run of has changed its length since the match; "
        "read the variable before you change the sequence"
    )
