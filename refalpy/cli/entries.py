"""Telling, before it is parsed, what an entry at the prompt is and whether it is finished."""

from __future__ import annotations

import re

# Comments and quotes, whose brackets do not count.
_OPAQUE = re.compile(
    r"""(?P<comment> ^\*.* | /\*(?s:.*?)\*/ )
      | (?P<open> /\*(?s:.*) )
      | '(?:\\.|[^'\\\n])*' | "(?:\\.|[^"\\\n])*" | \\.
      | (?P<unclosed> ['"].* )""",
    re.MULTILINE | re.VERBOSE,
)
_NAME = r"[^\W\d][\w-]*"


def _outline(text: str) -> str:
    """Drop comments. Leave `'` for a literal, `"` for one not closed, `/*` for an open comment."""
    marks = {"comment": " ", "open": "/*", "unclosed": '"'}
    return _OPAQUE.sub(lambda found: marks.get(found.lastgroup or "", "'"), text).strip()


def is_definition(text: str) -> bool:
    return re.match(rf"[$;]|{_NAME}\s*\{{", _outline(text)) is not None


def is_lone_name(text: str) -> bool:
    return re.fullmatch(_NAME, _outline(text)) is not None


def is_finished(text: str) -> bool:
    outline = _outline(text)
    if outline.endswith("/*"):
        return False
    # Only braces count in a definition, so that its `}` ends one that has a bracket missing.
    if is_definition(text):
        return outline.count("{") <= outline.count("}") and ("}" in outline or ";" in outline)
    if '"' in outline:  # No further line can mend it.
        return True
    return sum(map(outline.count, "(<[{")) <= sum(map(outline.count, ")>]}"))
