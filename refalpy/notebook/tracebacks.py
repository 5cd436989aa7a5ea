"""refalpy's errors in IPython: the user's own lines, the message, and why each sentence failed."""

from __future__ import annotations

import linecache
import sys
from collections.abc import Iterator
from traceback import walk_tb
from typing import Any

from ..engine.machine.recording import record_call
from ..engine.purity import purity
from ..model.callees import RuleSet
from ..model.errors import DefinitionError, LimitExceeded, RecognitionImpossible, RefalError
from ..model.frames import is_ours
from ..model.printing import join
from ..model.tree import Sentence, flatten
from ..model.values import Call, nest
from ..world.context import TimeLimit
from .explain.replay import replay
from .explain.words import title, why_not

_MOST_FRAMES = 4
_MOST_SENTENCES = 12
_MOST_EVENTS = 4000
_SECONDS = 1
_UNWRITTEN = ("", "get_ipython")  # How a line starts that is lost, or that IPython made of a magic.


def shell_for(error: RefalError) -> Any:
    """Give the shell, unless its own traceback tells more: by `%xmode Verbose`, or of a cause."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    is_verbose = shell is None or shell.InteractiveTB.mode == "Verbose"
    return None if is_verbose or error.__cause__ is not None else shell


def render(error: RefalError, shell: Any) -> list[str]:
    places = [
        (frame.f_code.co_filename, line)
        for frame, line in walk_tb(error.__traceback__)
        if not is_ours(frame)
        and not frame.f_globals.get("__name__", "").startswith(("IPython", "refalpy"))
        and linecache.getline(frame.f_code.co_filename, line).partition("(")[0] not in _UNWRITTEN
    ]
    message = str(error)
    if isinstance(error, DefinitionError) and error.file and error.line:
        message = message.removeprefix(f"{error.file}:{error.line}: ")
        places += [(error.file, error.line)] * ((error.file, error.line) not in places)
    lines = [f"({len(places) - _MOST_FRAMES} outer calls; %xmode Verbose shows them)"] * (
        len(places) > _MOST_FRAMES
    )
    for file, line in places[-_MOST_FRAMES:]:
        lines += [f"{file}:{line}", f"    {linecache.getline(file, line).strip()}"]
    lines += f"{type(error).__name__}: {message}".splitlines()
    lines += [f"  {note}" for note in getattr(error, "__notes__", ())]
    if isinstance(error, RecognitionImpossible):
        lines += _reasons(error.call)
    text = "\n".join(lines)
    for file in [file for file in linecache.cache if file in text]:
        if name := shell.compile.format_code_name(file):
            text = text.replace(file, name[1].replace(" ", ""))
    return text.splitlines()


def _reasons(call: Call) -> Iterator[str]:
    tokens = tuple(flatten(call.tokens))
    function = tokens[0].callee
    if not isinstance(function, RuleSet) or any(token is ... for token in tokens):
        return
    terms = nest(tokens[1:-1])
    try:
        with TimeLimit(_SECONDS):
            for number, sentence in enumerate(function.sentences[:_MOST_SENTENCES], 1):
                reason, is_last = _reason(function, sentence, terms)
                yield f"  ✗ Sentence {number}: {join(title(sentence))}"
                yield f"      {reason}"
                if is_last:
                    return
    except LimitExceeded:
        return
    if len(function.sentences) > _MOST_SENTENCES:
        yield f"  explain({function.name}[...]) tells of the later sentences."


def _reason(function: RuleSet, sentence: Sentence, terms: Any) -> tuple[str, bool]:
    """Match it again, as far as that can have no effect. Tell too if it is where the call ended."""
    ask = f"explain({function.name}[...]) runs its tests again, and says which fails."
    for kept in range(len(sentence.conditions), -1, -1):
        head = RuleSet(function.name)
        head.on_values = sentence.on_values
        head._sentences = (
            Sentence(
                *(sentence.pattern, sentence.conditions[:kept], (), None),
                *(sentence.place, sentence.on_values),
            ),
        )
        if not purity(head):
            continue
        try:
            recording = record_call(head, terms, _MOST_EVENTS)
        except RefalError:
            break
        if recording.gave_up:
            break
        if recording.path is None:
            return join(why_not(replay(recording))), False
        if kept < len(sentence.conditions):
            return f"Its pattern fits. {ask}", False
        return "It fits, and then its block fails.", True
    return ask, False
