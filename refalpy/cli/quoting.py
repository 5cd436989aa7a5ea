"""Showing a failed match in the program's text."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence

from ..model.callees import Callee, ClosureBase
from ..model.errors import Place, RecognitionImpossible, RefalError
from ..model.printing import is_name
from ..model.tree import Begin, Lambda
from ..source.files import read_text
from ..source.lint import dotless_advice
from ..source.module import Module
from .config import Config
from .console import escape_bytes

MOST_CALLERS = 3
MOST_COLUMNS = 120


def quote_source(
    error: RecognitionImpossible,
    modules: Sequence[Module],
    config: Config,
    typed: Mapping[str, str],
) -> str:
    """Give the error's message, with the text of each line that it names."""
    lines = str(error).split("\n")
    if config.bytes:  # Lines that name a file are left as they are.
        lines = [line if re.search(r" at .+:\d+$", line) else escape_bytes(line) for line in lines]
    function = error.call.function
    if isinstance(function, ClosureBase):
        function = function.function
    if not isinstance(function, Callee):
        return "\n".join(lines)
    files = {function.place.file} if function.place else set()

    # The machine does not keep where a call was written, so these are the places it could be.
    callers = sorted({(place.file, place.line) for place in _callers(function, modules)})
    if len(callers) <= MOST_CALLERS:
        end = next((n for n, line in enumerate(lines) if line.startswith("  waiting:")), len(lines))
        lines[end:end] = [f"  a sentence at {f}:{n} calls {function.name}" for f, n in callers]
        files.update(file for file, _ in callers)

    texts = {file: _lines(typed.get(file) or _text_of(file, config)) for file in files}
    if _has_moved(function, texts):
        texts.clear()
    quoted = lines[:1]
    for line in lines[1:]:
        quoted.append(line)
        for file, text in texts.items():
            found = re.search(rf" at {re.escape(file)}:(\d+)", line)
            if found and 0 < (number := int(found[1])) <= len(text) and text[number - 1]:
                # A translated function starts at its decorator, and has its name on the next line.
                shown = text[number - 1 : number + text[number - 1].startswith("@")]
                quoted += [f"    {n} | {_fit(each)}" for n, each in enumerate(shown, number)]
    if not config.dotless and (advice := dotless_advice(function)):
        quoted.append(f"  {advice}")
    return "\n".join(quoted)


def _has_moved(function: Callee, texts: Mapping[str, list[str]]) -> bool:
    """Tell whether the source was edited after it was compiled, so that its lines would mislead."""
    place = function.place
    if place is None or place.file.endswith(".py") or not is_name(function.name):
        return False
    line = "".join(texts[place.file][place.line - 1 : place.line])
    return function.name not in line


def _lines(text: str) -> list[str]:
    return text.removeprefix("\ufeff").split("\n" if "\n" in text else "\r")


def _callers(function: Callee, modules: Sequence[Module]) -> Iterator[Place]:
    pending = [
        sentence
        for module in modules
        for each in module.functions.values()
        for sentence in getattr(each, "sentences", ())
    ]
    while pending:
        sentence = pending.pop()
        pending.extend(sentence.block or ())
        for _, tokens in sentence.parts():
            for token in tokens:
                if type(token) is Lambda:
                    pending.extend(token.template.sentences)
                elif type(token) is Begin and token.callee is function and sentence.place:
                    yield sentence.place


def _text_of(file: str, config: Config) -> str:
    """A compiled program's source may be gone, and a pipe cannot be read twice."""
    try:
        return read_text(file, config.source_options()) if os.path.isfile(file) else ""
    except (RefalError, OSError):
        return ""


def _fit(line: str) -> str:
    line = line.strip()
    line = line if len(line) <= MOST_COLUMNS else line[:MOST_COLUMNS] + "…"
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in line)
