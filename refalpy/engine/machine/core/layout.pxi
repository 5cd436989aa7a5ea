# Memory, as C structs. `layout.py` is the same in Python, and says what each name is for.

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_WRITE
from libc.stdint cimport int32_t, int64_t, intptr_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    #define HUGE_PAGE (2u << 20)

    /* Page faults cost more than filling the nodes does, so large blocks ask for huge pages. */
    static void *node_memory(size_t size) {
    #if defined(__linux__) && defined(MADV_HUGEPAGE)
        if (size > HUGE_PAGE - 4096) {
            void *memory;
            size = (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
            if (posix_memalign(&memory, HUGE_PAGE, size)) return NULL;
            madvise(memory, size, MADV_HUGEPAGE);
            return memory;
        }
    #endif
        return malloc(size);
    }

    static PyObject *move_to_tuple(PyObject *list, Py_ssize_t start, PyObject *kind) {
        PyTypeObject *type = (PyTypeObject *)kind;
        Py_ssize_t count = PyList_GET_SIZE(list) - start;
        PyObject *tuple = type == &PyTuple_Type ? PyTuple_New(count) : type->tp_alloc(type, count);
        if (!tuple) return NULL;
        for (Py_ssize_t k = 0; k < count; k++)
            PyTuple_SET_ITEM(tuple, k, PyList_GET_ITEM(list, start + k));
        Py_SET_SIZE(list, start);
        return tuple;
    }

    /* A guess that the processor can predict lets it run ahead of the load. The barrier keeps
       the compiler from seeing that both ways give the same pointer. */
    static inline void *guessed(void *actual, void *guess) {
    #ifdef __GNUC__
        void *opaque = actual;
        __asm__("" : "+r"(opaque));
        if (__builtin_expect(opaque == guess, 1)) {
            __asm__ volatile("" : "+r"(guess));
            return guess;
        }
    #endif
        return actual;
    }

    /* When `isinstance` says no it has also asked for `__class__`, which only a proxy answers. */
    static inline int instance_of(PyObject *value, PyObject *kind, PyObject *class_name) {
        PyTypeObject *type = Py_TYPE(value);
        if ((PyObject *)type == kind) return 1;
        if (PyType_CheckExact(kind) && type->tp_getattro == PyObject_GenericGetAttr) {
            static PyObject *usual;
            if (!usual) usual = _PyType_Lookup(&PyBaseObject_Type, class_name);
            if (_PyType_Lookup(type, class_name) == usual)
                return PyType_IsSubtype(type, (PyTypeObject *)kind);
        }
        return PyObject_IsInstance(value, kind);
    }

    static inline int hashed_as_compared(PyObject *value) {
        PyTypeObject *type = Py_TYPE(value), *plain[] = {
            &PyUnicode_Type, &PyLong_Type, &PyBaseObject_Type, &PyFloat_Type, &PyBytes_Type};
        for (int k = 0; k < 5; k++)
            if (type->tp_richcompare == plain[k]->tp_richcompare && type->tp_hash == plain[k]->tp_hash)
                return 1;
        return 0;
    }

    static inline PyObject *item_at(PyObject *sequence, Py_ssize_t index) {
        if (PyTuple_CheckExact(sequence) && (size_t)index < (size_t)Py_SIZE(sequence))
            return Py_NewRef(((PyTupleObject *)sequence)->ob_item[index]);
        if (PyList_CheckExact(sequence) && (size_t)index < (size_t)Py_SIZE(sequence))
            return Py_NewRef(((PyListObject *)sequence)->ob_item[index]);
        return PySequence_GetItem(sequence, index);
    }

    static inline int replace_item(PyObject *list, Py_ssize_t index, PyObject *value) {
        if ((size_t)index >= (size_t)Py_SIZE(list)) return PySequence_SetItem(list, index, value);
        Py_SETREF(((PyListObject *)list)->ob_item[index], Py_NewRef(value));
        return 0;
    }

    static inline int is_only_thread(void) {
        PyThreadState *own = PyThreadState_Get();
        return PyInterpreterState_ThreadHead(PyThreadState_GetInterpreter(own)) == own
            && !PyThreadState_Next(own);
    }

    #define fast_length(x) (PyTuple_CheckExact(x) || PyList_CheckExact(x) ? Py_SIZE(x) : PyObject_Size(x))
    #define same_comparison(x) (Py_TYPE(x)->tp_richcompare == PyBaseObject_Type.tp_richcompare)
    #define is_subtype(x, kind) PyObject_TypeCheck(x, (PyTypeObject *)(kind))
    #define is_sequence_type(x) PyType_HasFeature(Py_TYPE(x), Py_TPFLAGS_SEQUENCE)
    #define is_mapping_type(x) PyType_HasFeature(Py_TYPE(x), Py_TPFLAGS_MAPPING)
    """
    int instance_of(object value, object kind, object class_name) except -1
    bint has_usual_hash "hashed_as_compared"(object value)
    Py_ssize_t length_of "fast_length"(object sequence) except -1
    object item_at(object sequence, Py_ssize_t index)
    int replace_item(list items, Py_ssize_t index, object value) except -1
    bint is_subtype(object value, object kind)
    bint is_sequence_type(object value)
    bint is_mapping_type(object value)
    str PyUnicode_New(Py_ssize_t size, Py_UCS4 widest)
    bint is_only_thread()
    void *node_memory(size_t size)
    void *guessed(void *actual, void *guess)
    object pop_tuple "move_to_tuple"(list items, Py_ssize_t start, object kind)
    bint equals_only_itself "same_comparison"(object symbol)

ctypedef int64_t Int
ctypedef int64_t Data

cdef struct NodeFields:
    NodeFields *next
    NodeFields *prev
    Data data
ctypedef NodeFields *Node

cdef extern from *:
    """
    /* Two to a cache line. `assemble` checks that `d` fits. */
    typedef struct InstructionFields {
        unsigned op : 8, d : 24;
        int32_t a, b, c;
        int64_t data;
        struct InstructionFields *jump;
    } InstructionFields;
    """
    ctypedef struct InstructionFields:
        int32_t op, a, b, c, d
        # OPERANDS
        Data data
        InstructionFields *jump
ctypedef InstructionFields *Instruction

cdef struct Pending:
    Node open
    Node close
    Instruction gate
    Int credit

ctypedef Node *Nodes
ctypedef Data *Values
ctypedef Pending *Stack
ctypedef int32_t *Numbers
ctypedef short *Halves

# Nodes and values share the registers. Elsewhere the import fails, and the source runs.
if sizeof(Node) != sizeof(Data):
    raise ImportError("the compiled machine needs 64-bit pointers")

COMPILED = True
DEFAULT_MAX_NODES = 30_000_000
NODE_SIZE = sizeof(NodeFields)


@cython.final
cdef class Block:
    cdef void *items
    cdef Int count
    cdef Int item_size
    cdef object kept

    def __dealloc__(self):
        free(self.items)


cdef Block new_block(void *items, Int count, Int item_size):
    if items is NULL:
        raise MemoryError
    cdef Block block = Block.__new__(Block)
    block.items, block.count, block.item_size = items, count, item_size
    return block

cdef Block node_block(Int count):
    return new_block(node_memory(count * sizeof(NodeFields)), count, sizeof(NodeFields))

cdef Block instruction_block(Int count):
    return new_block(calloc(count, sizeof(InstructionFields)), count, sizeof(InstructionFields))

cdef Block register_block(Int count):
    return new_block(calloc(count, sizeof(Data)), count, sizeof(Data))

cdef Block stack_block(Int count):
    return new_block(calloc(count, sizeof(Pending)), count, sizeof(Pending))

cdef int enlarge(Block block, Int count) except -1:
    cdef void *items = realloc(block.items, count * block.item_size)
    if items is NULL:
        raise MemoryError
    block.items, block.count = items, count

cdef inline Node node_at(Block block, Int index) noexcept:
    return <Node>block.items + index

cdef inline Instruction instruction_at(Block block, Int index) noexcept:
    return <Instruction>block.items + index

cdef Numbers numbers_in(object data) except NULL:
    return <Numbers><char *>data

cdef Halves halves_in(object data) except NULL:
    return <Halves><char *>data

cdef inline Instruction further(Instruction instruction, Int distance) noexcept:
    return instruction + distance

cdef inline void set_field(Instruction i, Int field, Int number) noexcept:
    if field == 0:
        i.a = number
    elif field == 1:
        i.b = number
    elif field == 2:
        i.c = number
    else:
        i.d = number

cdef inline Nodes nodes_in(Block block) noexcept:
    return <Nodes>block.items

cdef inline Values values_in(Block block) noexcept:
    return <Values>block.items

cdef inline Stack stack_in(Block block) noexcept:
    return <Stack>block.items

cdef inline void copy_registers(Block target, Int to, Block source, Int start, Int count) noexcept:
    cdef Values written = values_in(target) + to
    cdef Values read = values_in(source) + start
    cdef Int k
    for k in range(count):
        written[k] = read[k]

cdef inline void forget_registers(Block block, Int start) noexcept:
    memset(values_in(block) + start, 0, (block.count - start) * sizeof(Data))

cdef inline Data as_data(Data register) noexcept:
    return register

cdef inline Node next_in_line(Node node) noexcept:
    return <Node>guessed(node.next, node + 1)

cdef inline Node in_stride(Node following, Node node, Node previous) noexcept:
    return <Node>guessed(following, <char *>node + (<char *>node - <char *>previous))

cdef inline bint is_far(Node node, Node other) noexcept:
    return <size_t>(<char *>other - <char *>node + 128) > 256

cdef inline Node pair_of(Node node) noexcept:
    return <Node><intptr_t>(node.data & ~7)

cdef inline void point(Node node, Node partner, Int tag) noexcept:
    node.data = <intptr_t>partner | tag

cdef inline Data hold(object target, Int tag) noexcept:
    return <intptr_t><PyObject *>target | tag

cdef inline object held(Data data):
    return <object><PyObject *><intptr_t>(data & ~0x4000000000000007LL)  # Less TAG and PYTHON.

cdef inline Int clamped(object number) noexcept:
    cdef int overflow = 0
    cdef Int value = PyLong_AsLongLongAndOverflow(number, &overflow)
    return 0x7FFFFFFFFFFFFFFFLL if overflow else value

cdef inline Int unsigned_quotient(Int dividend, Int divisor) noexcept:
    return <uint64_t>dividend // <uint64_t>divisor

cdef str text_between(Node first, Node stop):
    cdef Int count = 0, bits = 0, k
    cdef Node node = first
    while node != stop:
        bits |= node.data
        count += 1
        node = next_in_line(node)
    cdef str text = PyUnicode_New(count, <Py_UCS4>min(bits >> 3, 0x10FFFF))
    cdef int kind = PyUnicode_KIND(text)
    cdef void *characters = PyUnicode_DATA(text)
    for k in range(count):
        PyUnicode_WRITE(kind, characters, k, <Py_UCS4>(first.data >> 3))
        first = next_in_line(first)
    return text

cdef inline bint is_instance_of(object value, object kind) except -1:
    return instance_of(value, kind, "__class__")
