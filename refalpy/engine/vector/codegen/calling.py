"""Code for calls: passing pieces in a format, and what is computed on the spot."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...builtins import COMPARE, native_of
from .pieces import Format, MaybeTerm, Piece, Span, Term, joined

if TYPE_CHECKING:
    from ....model.callees import Callee
    from .writer import Writer


def _usually(piece: Piece, out: Writer) -> Term | MaybeTerm:
    if not isinstance(piece, Span):
        return piece
    code = f"{piece.vector}[{piece.low}] if {piece.length()} == 1 else Many(({piece}))"
    return MaybeTerm(out.assign("x", code).code)


def computed(callee: Callee | None, pieces: list[Piece], out: Writer) -> list[Piece] | None:
    """Give the value of a call that needs no call, if this is one."""
    native = native_of(callee)
    if native.on_pieces:
        return _ON_PIECES[native.on_pieces](out.names.callee(callee), pieces, out)
    if not native.template or len(pieces) != 2:
        return None
    x, y = (_usually(piece, out).code for piece in pieces)
    value, guard = (text.format(x=x, y=y) for text in (native.template, native.guard))
    unknown = [code for code in dict.fromkeys((x, y)) if not (code.isdigit() or code in out.ints)]
    if native.gives_int and not unknown and (not guard or guard.lstrip("0").isdigit()):
        out.ints.add((term := out.assign("x", value, True)).code)
        return [term]
    tests = [f"type({code}) is int" for code in unknown]
    slow = f"run.compute({out.names.callee(callee)}, {x}, {y}, {out.steps})"
    code = f"{value} if {' and '.join(filter(None, [*tests, guard])) or True} else {slow}"
    name = out.assign("x", code).code
    return [Term(name, True) if native.mode == COMPARE else MaybeTerm(name)]


def _count_terms(callee: str, pieces: list[Piece], out: Writer) -> list[Piece]:
    lengths = [f"({piece.length()})" for piece in pieces if isinstance(piece, Span)]
    lengths += [f"length_of({piece.code})" for piece in pieces if isinstance(piece, MaybeTerm)]
    count = f"sum([{', '.join([*lengths, str(len(pieces) - len(lengths))])}])"
    return [out.assign("length", count, True), *pieces]


def _classify(callee: str, pieces: list[Piece], out: Writer) -> list[Piece]:
    if pieces and isinstance(pieces[0], Term):
        code = f"kind_of(run, {callee}, {pieces[0].code})"
    else:
        pieces = [out.as_span(pieces)]
        code = f"kind_of_first(run, {callee}, ({pieces[0]}))"
    letters = out.local("kind"), out.local("kind")
    out.line(f"{', '.join(letters)} = {code}")
    return [Term(letters[0], True), Term(letters[1], True), *pieces]


def _split(callee: str, pieces: list[Piece], out: Writer) -> list[Piece]:
    out.count_steps()
    front, rest = Term(out.local("front")), out.new_span()
    out.line(f"{front.code}, {rest} = divide(run, {callee}, {joined(pieces)})")
    return [front, rest]


_ON_PIECES = {"count_terms": _count_terms, "classify": _classify, "split": _split}


def unpacked(form: Format, out: Writer, returned: bool = False) -> list[Piece]:
    """Give new variables for a value of this format."""
    return [
        *(Term(out.local("t")) for _ in range(form.lead)),
        *([out.new_span(returned)] if form.is_open else []),
        *(Term(out.local("t")) for _ in range(form.trail)),
    ]


def spelled(pieces: list[Piece]) -> list[str]:
    codes: list[str] = []
    for piece in pieces:
        codes += map(str, piece[:3]) if isinstance(piece, Span) else [piece.code]
    return codes


def as_tuple(codes: list[str]) -> str:
    """One value is always a term, and is passed bare."""
    return ", ".join(codes) or "()"


def fitted(pieces: list[Piece], form: Format, callee: Callee | None, out: Writer) -> list[str]:
    """Give the values that pass pieces in a format. Where they may not be in it as they stand, the
    run joins and splits them, and `callee` gives up if they still are not."""
    rest, guards = list(pieces), list[str]()
    lead, trail = list[str](), list[str]()
    for taken, count, end in (lead, form.lead, 0), (trail, form.trail, -1):
        while rest and len(taken) < count:
            piece = rest.pop(end)
            if isinstance(piece, Span) and piece.returned and rest:
                piece = _usually(piece, out)
            if isinstance(piece, Span):
                piece = out.with_ends(piece)
                guards.append(f"{piece.low} < {piece.high}")
                taken.append(f"{piece.vector}[{piece.high.plus(-1) if end else piece.low}]")
                rest.insert(len(rest) if end else 0, piece.narrowed(end + 1, -end))
            else:
                guards += [f"type({piece.code}) is not Many"] * isinstance(piece, MaybeTerm)
                taken.append(piece.code)
    if len(lead) + len(trail) < form.lead + form.trail:
        guards.append("False")
    if not form.is_open:
        guards += [f"{p.low} == {p.high}" if isinstance(p, Span) else "False" for p in rest]
    if not guards:
        return [*lead, *(spelled([out.as_span(rest)]) if form.is_open else []), *trail[::-1]]
    names = spelled(unpacked(form, out))
    targets = f"({', '.join(names)},)" if len(names) == 1 else as_tuple(names)
    slow = f"{targets} = run.split({out.names.callee(callee)}, {tuple(form)}, {joined(pieces)})"
    if "False" in guards:
        out.line(slow)
        return names
    out.line(f"if {' and '.join(guards)}:")
    fast = out.fork()
    fast.level += 1
    middle = spelled([fast.as_span(rest)]) if form.is_open else []
    fast.line(f"{as_tuple(names)} = {as_tuple([*lead, *middle, *trail[::-1]])}")
    out.line("else:")
    out.line(slow, 1)
    return names
