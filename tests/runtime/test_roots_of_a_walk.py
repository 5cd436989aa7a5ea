"""A root that the walk cannot open, and that is surely meant to be opened, is refused."""

import pytest

from refalpy import DefinitionError, P, find, rewrite
from refalpy.vars import t_x


@pytest.mark.parametrize("root", [iter([[1]]), {"k": [1]}.values(), (row for row in [[1]])])
def test_a_root_that_only_iterates_is_refused(root):
    with pytest.raises(DefinitionError, match=r"write list\(\.\.\.\)"):
        find(P([t_x]), root)
    with pytest.raises(DefinitionError, match=r"write list\(\.\.\.\)"):
        rewrite(P([t_x]) ^ t_x, root)
