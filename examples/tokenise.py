"""A tokeniser whose rules call back into Python: python examples/tokenise.py [TEXT]"""

import keyword
import sys
from typing import NoReturn

from refalpy import R, Rules, W, Word, function, primitive
from refalpy.vars import e__, e_rest, e_text, s_c, s_quote, v_run

SAMPLE = 'if width >= 12.5: label = "too wide"  # a comment'


@primitive(pure=True)
def Number(digits: str) -> int | float:
    return float(digits) if "." in digits else int(digits)


@primitive(pure=True)
def Name(text: str) -> list[Word]:
    return [W.Keyword if keyword.iskeyword(text) else W.Name, Word(text)]


@primitive
def Refuse(rest: str) -> NoReturn:
    raise ValueError(f"no token starts at {rest[:20]!r}")


def in_name(character: str) -> bool:
    return character.isalnum() or character == "_"


@function
def Digits() -> Rules:
    """Move leading digits into the brackets."""
    return R([e_text], s_c.of(str.isdecimal), e_rest) ^ Digits[[e_text, s_c], e_rest] | R(
        [e_text], e_rest
    ) ^ R([e_text], e_rest)


@function
def Fraction() -> Rules:
    return R([e_text], ".", s_c.of(str.isdecimal), e_rest) ^ Digits[[e_text, ".", s_c], e_rest] | R(
        [e_text], e_rest
    ) ^ R([e_text], e_rest)


@function
def Letters() -> Rules:
    """Move the rest of a name into the brackets."""
    return R([e_text], s_c.of(in_name), e_rest) ^ Letters[[e_text, s_c], e_rest] | R(
        [e_text], e_rest
    ) ^ R([e_text], e_rest)


@function
def Emit() -> Rules:
    """Make a token of the bracketed text, and go on with the rest."""
    return R(W.Number, [v_run], e_rest) ^ R([W.Number, Number[v_run]], Tokens[e_rest]) | R(
        W.Name, [v_run], e_rest
    ) ^ R(Name[v_run], Tokens[e_rest])


@function
def Tokens() -> Rules:
    """Turn characters into `[kind, value]` terms."""
    quote, comparison = s_quote.of("'\"".__contains__), s_c.of("<>=!".__contains__)
    return (
        R() ^ R()
        | R(s_c.of(str.isspace), e_rest) ^ Tokens[e_rest]
        | R("#", e__, "\n", e_rest) ^ Tokens[e_rest]
        | R("#", e__) ^ R()
        | R(s_c.of(str.isdecimal), e_rest) ^ Emit[W.Number, Fraction[Digits[[s_c], e_rest]]]
        | R(s_c.of(in_name), e_rest) ^ Emit[W.Name, Letters[[s_c], e_rest]]
        | R(quote, e_text, s_quote, e_rest) ^ R([W.Text, e_text], Tokens[e_rest])
        | R(comparison, "=", e_rest) ^ R([W.Sign, s_c, "="], Tokens[e_rest])
        | R(s_c.of("+-*/<>=(),:.".__contains__), e_rest) ^ R([W.Sign, s_c], Tokens[e_rest])
        | R(e_rest) ^ Refuse[e_rest]
    )


def main(arguments: list[str]) -> None:
    try:
        print(Tokens(" ".join(arguments) or SAMPLE))
    except ValueError as error:
        sys.exit(f"tokenise: {error}")


if __name__ == "__main__":
    main(sys.argv[1:])
