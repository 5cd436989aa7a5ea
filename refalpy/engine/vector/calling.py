"""Code for calls: passing pieces in a format, and what is computed on the spot."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .pieces import MaybeTerm, Piece, Span, Term, joined

if TYPE_CHECKING:
    from ...model.callees import Callee
    from .formats import Format
    from .writer import Writer

_MACRODIGIT = "0 <= (n := {x} %s {y}) < 4294967296"
_ANY_LENGTH = "(n if (n := {x} %s {y}).bit_length() < 2048 else run.long(n))"
_DIVISIBLE = "0 <= {x} < 4294967296 and {y} > 0"
# By a primitive's `native` name: its value for two `int`s, and when that is right.
_ARITHMETIC = {
    "Add": ("n", _MACRODIGIT % "+"),
    "Sub": ("n", _MACRODIGIT % "-"),
    "Mul": ("n", _MACRODIGIT % "*"),
    "Div": ("{x} // {y}", _DIVISIBLE),
    "Mod": ("{x} % {y}", _DIVISIBLE),
    "Compare": ("('-' if {x} < {y} else '+' if {x} > {y} else '0')", ""),
    **{sign: (_ANY_LENGTH % sign, "") for sign in "+-*"},
    **{sign: (_ANY_LENGTH % sign, "{y}") for sign in ("//", "%")},
    **{
        sign: (f"(TRUE if {{x}} {sign} {{y}} else FALSE)", "")
        for sign in ("<", "<=", ">", ">=", "==", "!=")
    },
}


def _usually(piece: Piece, out: Writer) -> Term | MaybeTerm:
    if not isinstance(piece, Span):
        return piece
    code = f"{piece.vector}[{piece.low}] if {piece.length()} == 1 else Many(({piece}))"
    return MaybeTerm(out.assign("x", code).code)


def computed(callee: Any, pieces: list[Piece], out: Writer) -> list[Piece] | None:
    """Give the value of a call that needs no call, if this is one."""
    native = getattr(callee, "native", "")
    if native in _ARITHMETIC and len(pieces) == 2:
        x, y = (_usually(piece, out).code for piece in pieces)
        value, guard = (text.format(x=x, y=y) for text in _ARITHMETIC[native])
        tests = [f"type({code}) is int" for code in (x, y) if not code.isdigit()]
        slow = f"run.compute({out.names.callee(callee)}, {x}, {y}, {out.steps})"
        code = f"{value} if {' and '.join(filter(None, [*tests, guard])) or True} else {slow}"
        name = out.assign("x", code).code
        return [Term(name, True) if native == "Compare" else MaybeTerm(name)]
    if native == "Lenw":
        spans = [piece if isinstance(piece, Span) else None for piece in pieces]
        lengths = [
            f"({span.length()})" if span else f"length_of({piece.code})"  # type: ignore[union-attr]
            for piece, span in zip(pieces, spans, strict=True)
            if type(piece) is not Term
        ]
        count = f"sum([{', '.join([*lengths, str(len(pieces) - len(lengths))])}])"
        return [out.assign("length", count, True), *pieces]
    if native == "Type":
        first = pieces[0] if pieces else None
        if not isinstance(first, Term):
            pieces = [out.as_span(pieces)]
        asked = f"kind_of(run, %s, {first.code})" if isinstance(first, Term) else ""
        head, _, tail = (asked or f"kind_of_first(run, %s, ({pieces[0]}))").partition("%s")
        letters = out.local("kind"), out.local("kind")
        out.line(f"{', '.join(letters)} = {head}{out.names.callee(callee)}{tail}")
        return [Term(letters[0], True), Term(letters[1], True), *pieces]
    if native in ("First", "Last"):
        out.count_steps()
        front, rest = Term(out.local("front")), out.new_span()
        out.line(
            f"{front.code}, {rest} = divide(run, {out.names.callee(callee)}, {joined(pieces)})"
        )
        return [front, rest]
    return None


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
    """One value is always a term, and travels bare."""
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
                out.force(piece)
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
