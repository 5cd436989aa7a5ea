"""Finding the dicts of one shape, at any depth of a JSON document."""

import json
import random

import koerce
from contests import KOERCE, OURS, STATEMENT, Contest, Entrant

from refalpy import P, find
from refalpy.vars import t_id, t_mail

Found = list[tuple[object, object]]

ADMIN = P({"id": t_id, "role": "admin", "contact": {"mail": t_mail}})
# koerce's pattern must name every key, so it would miss a record that has one more.
_KOERCE = koerce.pattern(
    {"id": +koerce.var("id"), "role": "admin", "contact": {"mail": +koerce.var("mail")}}
    | dict.fromkeys(("tags", "active", "score"), koerce.Anything())
)


def with_statement(value: dict[str, object] | list[object], found: Found) -> Found:
    match value:
        case {"id": number, "role": "admin", "contact": {"mail": mail}}:
            found.append((number, mail))
    for part in value.values() if isinstance(value, dict) else value:
        if isinstance(part, (dict, list)):
            with_statement(part, found)
    return found


def with_koerce(value: dict[str, object] | list[object], found: Found) -> Found:
    bound: dict[str, object] = {}
    if isinstance(value, dict) and koerce.match(_KOERCE, value, bound) is not koerce.NoMatch:
        found.append((bound["id"], bound["mail"]))
    for part in value.values() if isinstance(value, dict) else value:
        if isinstance(part, (dict, list)):
            with_koerce(part, found)
    return found


def contest(users: int) -> Contest:
    chance = random.Random(12)

    def user(number: int) -> dict[str, object]:
        contact = {chance.choice(("mail", "mail", "phone")): f"user{number}"}
        tags = chance.sample(("red", "green", "blue"), chance.randint(0, 3))
        role = chance.choice(("admin", "staff", "staff", "guest"))
        fields = [("id", number), ("role", role), ("contact", contact), ("tags", tags)]
        return dict(chance.sample([*fields, ("active", True), ("score", chance.random())], 6))

    teams = [
        {"name": f"team{first}", "members": [user(first + k) for k in range(10)]}
        for first in range(0, users, 10)
    ]
    document = json.loads(json.dumps({"teams": teams}))
    return Contest(
        f"finding dicts of a shape in a JSON document of {users:,} records",
        {
            OURS: Entrant(lambda: [(m[t_id], m[t_mail]) for m in find(ADMIN, document)]),
            STATEMENT: Entrant(lambda: with_statement(document, [])),
            KOERCE: Entrant(lambda: with_koerce(document, [])),
        },
    )
