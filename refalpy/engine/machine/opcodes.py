"""The instruction set: the one table that the compiler, the core, the fuser and the listing read.

Each instruction is the function of the same name in `core/`, whose docstring says what it does.
The build of the core reads this file, so it imports nothing of refalpy.
"""

# The tags of a node's data.
NUMBER = 0
CHARACTER = 1
WORD = 2  # An object that equals only itself.
ATOM = 3  # An object that is compared by `==`.
OPENING = 4
CLOSING = 5
SEALING = 6
UNSEALING = 7
TAG = 7
BRACKET = 4  # The bit that every bracket has. The lowest bit marks a closing one.
PYTHON = 1 << 62  # With ATOM, the bit of a value in a sentence over Python's own values.
VALUE = PYTHON | ATOM
SMALL = 1 << 59  # Numbers below this in size are held in the node, and the sum of two still fits.

UNLIMITED = 1 << 62  # A count of steps or nodes that is never reached.
REGISTERS = 128  # What every machine has. Code that needs more says so.

# The `shape` operand: how a primitive takes its argument.
ANY_SHAPE = 0
TERMS = 1  # From `fewest` to `most` terms, each as it is.
WHOLE = 2
WHOLE_EXPR = 3
PRINTED = 4  # Whole, but what follows the first `fewest` terms may come as the text that it prints.

# The steps of a path in the index of sentences, and what it asks of the value at the end.
ARGUMENT, ITEM, ATTRIBUTE, KEY = range(4)
BY_CLASS, BY_CONSTANT, BY_KEY = range(3)

# How far a rewrite goes.
UNTIL_SETTLED, ONCE_UP, ONCE_DOWN = range(3)

# An instruction has four fields, and each name of an operand always means the same one. So a helper
# can read `i.low` of any instruction that has it. The last field has only 24 bits, and no sign.
FIELDS = (
    ("target", "node", "first", "subject", "known_end", "size", "mode", "shape", "events"),
    ("source", "low", "last", "x", "following", "mask", "catches", "fewest", "is_callback", "ends"),
    ("high", "y", "end", "border", "tag", "steps", "shift", "most", "allocates", "count"),
    ("credit", "depth", "known_start", "from_left", "marks_empty", "is_wait", "begins", "is_exact"),
)

_RANGE = ("target", "low", "high")
_UNARY = ("target", "x", "credit")
_BINARY = ("target", "x", "y", "credit")

# The operands of each instruction, in the order in which the compiler gives them. Besides these,
# any instruction may have a `jump` and a constant.
INSTRUCTIONS: dict[str, tuple[str, ...]] = {
    # core/match_ops.py
    "left": _RANGE,
    "right": _RANGE,
    "empty": ("low", "high"),
    "exactly": ("node",),
    "switch": ("node", "mask", "shift"),
    "match_symbol": ("node", "x"),
    "match_register": ("subject", "x"),
    "match_run": (*_RANGE, "from_left"),
    "symbol": ("node",),
    "is_closure": ("node",),
    "brackets": ("node", "tag"),
    "term": ("node",),
    "repeat_left": ("known_end", "low", "high", "known_start"),
    "repeat_right": ("known_end", "low", "high", "known_start"),
    "restrict": ("low", "high"),
    "open_empty": ("target", "low"),
    "lengthen": ("target", "high"),
    "seek": ("target", "x", "high", "depth"),
    # core/build_ops.py
    "fetch_next": ("target", "source"),
    "fetch_previous": ("target", "source"),
    "alias": ("target", "source"),
    "constant": ("target",),
    "take": _RANGE,
    "new": ("target", "x"),
    "new_text": ("target",),
    "copy": (*_RANGE, "marks_empty"),
    "copy_term": ("target", "source"),
    "move": _RANGE,
    "enclose": ("target",),
    "unpack": ("target", "source"),
    "attach": ("node", "following", "end"),
    "drop": ("node", "end"),
    "cut": ("first", "last"),
    "discard": ("first", "last"),
    "put": ("node", "x"),
    "pair": ("first", "last", "tag"),
    "link": ("node", "following"),
    "append": ("node", "following"),
    # core/control_ops.py
    "jump": (),
    "push": ("first", "last", "steps"),
    "credit": ("steps",),
    "call": ("first", "last", "steps"),
    "finish": ("steps",),
    "tally": (),
    "wait": ("size", "last", "steps", "is_wait"),
    "resume": ("size", "catches", "border"),
    "fail": (),
    "note_block": (),
    "apply": (),
    "reserve": ("size",),
    "compile_routine": (),
    "later": (),
    "found": (),
    "halt": (),
    # core/host_ops.py
    "host": ("shape", "fewest", "most"),
    "deliver": (),
    "echo": ("count",),
    # core/arithmetic_ops.py
    "operands": (),
    "only_operand": (),
    "answer": ("subject",),
    "python_add": _BINARY,
    "python_sub": _BINARY,
    "python_mul": _BINARY,
    "python_floordiv": _BINARY,
    "python_mod": _BINARY,
    "python_lt": _BINARY,
    "python_le": _BINARY,
    "python_gt": _BINARY,
    "python_ge": _BINARY,
    "python_eq": _BINARY,
    "python_ne": _BINARY,
    "refal_add": _BINARY,
    "refal_sub": _BINARY,
    "refal_mul": _BINARY,
    "refal_div": _BINARY,
    "refal_mod": _BINARY,
    "refal_compare": _BINARY,
    # core/number_ops.py
    "long_arithmetic": ("mode",),
    "read_number": (),
    "spell_number": (),
    # core/library_ops.py
    "to_character": _UNARY,
    "to_code": _UNARY,
    "classify": _UNARY,
    "type_of_first": (),
    "count_terms": (),
    "split": ("mode",),
    "call_by_name": (),
    "explode": (),
    "implode": ("mode",),
    "convert_each": ("mode",),
    "count_steps": (),
    "program_argument": (),
    # core/store_ops.py
    "bury": ("mode",),
    "dig": ("mode",),
    # core/python_ops.py
    "keep_values": ("ends",),
    "offset": ("target", "source"),
    "advance": ("target",),
    "has_room": ("subject", "source", "is_exact"),
    "skip_slice": ("target", "source", "y", "from_left"),
    "is_sequence": ("target", "source", "is_exact"),
    "is_text": ("target", "source", "is_exact"),
    "item": ("target", "source", "y"),
    "attribute": ("target", "source"),
    "is_mapping": ("subject",),
    "key": ("target", "source"),
    "is_instance": ("subject",),
    "is_leaf": ("subject",),
    "is_identical": ("subject",),
    "is_equal": ("subject",),
    "is_same": ("subject", "x"),
    "satisfies": ("subject",),
    "same_items": ("subject", "x"),
    "substring": ("target", "source"),
    "gather": _RANGE,
    "new_items": ("target", "source", "marks_empty"),
    "derive": ("target",),
    "next_derived": ("subject", "count"),
    "call_python": ("target", "x", "y"),
    "finish_python": (),
    # core/index_ops.py
    "select": ("target",),
    "next_sentence": ("subject", "mask", "shift"),
    # core/python_calls.py
    "call_value": (),
    # core/hook_ops.py
    "checkpoint": ("last", "size", "allocates", "begins"),
    "event": ("events",),
    "call_hook": ("is_callback",),
}

# Neighbours that often run together cost one dispatch in the compiled build. A fused instruction
# does its own work and then that of the next ones, which stay where they are. So a jump into the
# middle is still right.
FUSIONS = {
    *(
        (side, test, *end)
        for side in ("left", "right")
        for test in ("exactly", "symbol", "brackets", "term", "match_symbol")
        for end in ((), ("empty",))
    ),
    *((test, "empty") for test in ("symbol", "exactly", "term", "call_hook")),
    ("left", "term", "empty", "empty"),
    ("left", "term", "left", "term"),
    ("cut", "cut", "finish"),
    ("link", "link", "push", "call"),
    *(("call_hook", "left", test) for test in ("exactly", "symbol", "brackets", "term", "switch")),
    ("call_hook", "operands", "refal_add", "answer"),
    ("left", "switch"),
    ("left", "symbol", "left", "symbol"),
    *(("left", "brackets", "left", test) for test in ("symbol", "exactly")),
    *((fetch, "fetch_next") for fetch in ("fetch_next", "fetch_previous")),
    *((name,) * 2 for name in ("link", "put", "new", "push", "cut")),
    *((name,) * 3 for name in ("link", "new")),
    *((change, end) for change in ("link", "cut", "put", "push") for end in ("call", "finish")),
    *((before, "put") for before in ("fetch_next", "cut")),
    ("put", "pair"),
    ("fetch_next", "symbol"),
    *((fetch, "is_equal") for fetch in ("item", "attribute", "key")),
    ("item", "is_sequence"),
    ("attach", "wait"),
    ("cut", "put", "finish"),
    ("push", "push", "call"),
    ("link", "link", "call"),
    ("link", "link", "link", "call"),
    *(("operands", name, "answer") for name in ("refal_add", "python_add")),
}

OPCODES = {name: code for code, name in enumerate(["stop", *INSTRUCTIONS])}
FIELD_OF = {operand: field for field, operands in enumerate(FIELDS) for operand in operands}
