"""The pass SHARE: neighbouring sentences make their common first tests once."""

from __future__ import annotations

from ....model.hints import TYPE_CHECKING, Any
from ....model.recursion import Deep, recurse
from .ops import Label, Op

if TYPE_CHECKING:
    from .ops import Code

# These depend on the subject alone, and nothing jumps back to them.
_PLAIN_TESTS = {"left", "right", "empty", "exactly", "symbol", "brackets", "term", "match_symbol"}
WORTH_A_TABLE = 4


class Branch:
    """The code of one sentence, which goes to `fail` when the sentence does not apply."""

    __slots__ = ("code", "fail", "tests")

    def __init__(self) -> None:
        self.code: Code = []
        self.fail: Label = Label()
        self.tests: list[Any] = []

    def test_at(self, depth: int) -> Any:
        """Give a key that equal tests share."""
        return self.tests[depth] if depth < len(self.tests) else self


def _symbol_key(symbol: object) -> object:
    return (symbol,) if type(symbol) in (int, str) else id(symbol)


def arrange(branches: list[Branch], fail: Label, share: bool) -> Code:
    branch: Branch
    for branch in branches if share and len(branches) > 1 else ():
        for op in branch.code:
            if type(op) is not Op or op.name not in _PLAIN_TESTS:
                break
            branch.tests.append((op.name, op.operands, _symbol_key(op.symbol)))
    if not branches:
        return [Op("jump", jump=fail)]
    out: Code = []
    recurse(_alternatives(branches, 0, fail, out))
    return out


def _kind_at(branch: Branch, depth: int) -> Any:
    test = branch.test_at(depth)
    return test[:2] if test is not branch and test[0] == "exactly" else test


def _groups(branches: list[Branch], depth: int) -> list[list[Branch]]:
    """Gather the neighbours whose tests at this depth are of one kind."""
    groups: list[list[Branch]] = []
    latest = None
    for branch in branches:
        if (kind := _kind_at(branch, depth)) != latest:
            groups.append([])
        groups[-1].append(branch)
        latest = kind
    return groups


def _alone(branch: Branch, depth: int, fail: Label, out: Code) -> None:
    branch.fail.same_as = fail
    out += branch.code[depth:]


def _alternatives(branches: list[Branch], depth: int, fail: Label, out: Code) -> Deep[None]:
    """Lay out branches whose first `depth` tests have been made."""
    groups = _groups(branches, depth)
    for group in groups:
        following = fail if group is groups[-1] else Label()
        first: Any = group[0].code[depth]
        if len(group) == 1:
            _alone(group[0], depth, following, out)
        elif first.name == "exactly":
            yield _by_symbol(group, depth, following, out)
        else:
            first.jump = following
            out.append(first)
            yield _alternatives(group, depth + 1, following, out)
        if following is not fail:
            out.append(following)


def _by_symbol(branches: list[Branch], depth: int, fail: Label, out: Code) -> Deep[None]:
    """Different symbols exclude each other, so those of one symbol may be brought together."""
    cases: dict[object, list[Branch]] = {}
    for branch in branches:
        cases.setdefault(branch.tests[depth], []).append(branch)
    tests: list[Any] = [case[0].code[depth] for case in cases.values()]
    labels = [Label() for _ in tests]
    tabled = len(cases) >= WORTH_A_TABLE
    if tabled:
        table = [(test.symbol, label) for test, label in zip(tests, labels, strict=True)]
        out.append(_with_table("switch", tests[0]["node"], table, fail))
    for case, test, label, following in zip(
        cases.values(), tests, labels, [*labels[1:], fail], strict=True
    ):
        test.jump = following
        out += [label] if tabled else [label, test]
        if len(case) == 1:
            _alone(case[0], depth + 1, fail, out)
        else:
            yield _alternatives(case, depth + 1, fail, out)


def arrange_by_index(branches: list[Branch], index: object, register: int, fail: Label) -> Code:
    """Try only the branches that an index of `engine/indexing.py` lets through."""
    table = [(number, Label()) for number in range(len(branches))]
    following = Label()
    out: Code = [Op("select", register, payload=index), following]
    out.append(_with_table("next_sentence", register, table, fail))
    for (_, label), branch in zip(table, branches, strict=True):
        branch.fail.same_as = following
        out += [label, *branch.code]
    return out


def _with_table(name: str, register: int, table: list[tuple[Any, Label]], fail: Label) -> Op:
    bits = (2 * len(table)).bit_length()
    return Op(name, register, (1 << bits) - 1, 64 - bits, jump=fail, payload=table)
