/* The engine for binary layouts. It walks a tree of nodes that binary/plans.py describes.
 *
 * It only ever produces successes. At a fault a function returns NULL or -1, with or without
 * an exception set, and the Python path then runs and raises the error. What a node cannot do
 * exactly, it leaves to the `read` or `write` of its Python codec.
 */
#ifndef BINARY_ENGINE_H
#define BINARY_ENGINE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdint.h>

#if defined(__GNUC__) && !defined(_WIN32)
#pragma GCC visibility push(hidden)
#endif

/* These four lists are in the order of their namesakes in binary/plans.py. */
typedef enum {
    /* Taken from some bits of one integer. */
    KIND_INTEGER,
    KIND_FLOAT,
    KIND_BOOLEAN,
    KIND_CODE,
    KIND_BITSET,
    KIND_PIECEWISE,
    KIND_SCALED,
    /* Taken from bytes. */
    KIND_TIME,
    KIND_TEXT,
    KIND_OCTETS,
    KIND_WORDS,
    KIND_PYTHON,
    /* Made of other values. */
    KIND_TUPLE,
    KIND_DICT,
    KIND_OBJECT,
    KIND_COUNT
} Kind;
typedef enum { ORDER_BIG, ORDER_LITTLE, ORDER_WORDS_SWAPPED, ORDER_BYTES_SWAPPED } Order;
typedef enum { CODING_BINARY, CODING_BCD, CODING_BASE100, CODING_BASE10000, CODING_SIGN } Coding;
typedef enum {
    FLAG_SIGNED = 1 << 0,
    FLAG_WHOLE = 1 << 1,      /* the value is an int */
    FLAG_ROOT = 1 << 2,       /* the square root is taken last */
    FLAG_REVERSED = 1 << 3,   /* an inverted boolean, or bits numbered from the top */
    FLAG_CLOSED = 1 << 4,     /* only codes in the table; for an integer, only ints */
    FLAG_TERMINATED = 1 << 5, /* text ends at the first NUL */
    FLAG_LATE = 1 << 6,       /* written after all else, since its scale is another field */
    FLAG_TWO_DIGITS = 1 << 7, /* a year within its century */
} Flag;

enum { MOST_SENTINELS = 4, TIME_SLOTS = 7 };

/* Every whole number below this is a double, so arithmetic that stays below it is exact. */
#define EXACT_LIMIT 9007199254740992.0

/* value = (count * factor + addend) / divisor, all three whole. */
typedef struct {
    double factor, addend, divisor;
} Terms;

typedef struct Node {
    uint8_t kind, order, coding, flags, low_bit, width, sentinel_count;
    uint8_t direct;      /* a Direct: the common numbers skip the general steps */
    Py_ssize_t at, size; /* in bytes, from the start of the whole payload */
    Py_ssize_t slot;     /* where the parent keeps the value: see `parse_node` */
    Terms terms;
    PyObject *floats[2]; /* all that ever changes: see `recycled_float` */
    struct Node *children;
    Py_ssize_t count;
    uint64_t mask;
    uint64_t sentinels[MOST_SENTINELS];
    /* A segment: its range and tag. A set: its first number. A calendar part: base and weight. */
    long long first, last, tag;
    int16_t unstated[TIME_SLOTS]; /* a time's arguments, where no part gives them */
    Py_ssize_t origin_slot;
    PyObject *codec, *name, *cls;
    /* Codes: value by code and code by value. Piecewise: objects by raw value, and the names
     * of tag and value. Text: the pad bytes and the encoding. Time: what fills `unstated`. */
    PyObject *table, *extra;
} Node;

typedef enum { DIRECT_NO, DIRECT_U16, DIRECT_I16, DIRECT_U32, DIRECT_I32 } Direct;

/* Bytes, with the object that holds them for the Python codecs. */
typedef struct {
    PyObject *object;
    uint8_t *bytes;
} Buffer;

typedef struct {
    PyObject_HEAD
    Node root;
    Py_ssize_t size;
    int has_late;
    PyObject *variant;
} Program;

int is_program(PyObject *object);
PyObject *decode_payload(const Program *self, PyObject *payload);
extern PyType_Spec shortcut_spec;

int parse_node(Node *node, PyObject *plan, const Node *parent, Py_ssize_t room);
void free_node(Node *node);
int visit_node(const Node *node, visitproc visit, void *arg);
int has_flag_anywhere(const Node *node, Flag flag);

PyObject *decode_node(const Node *node, const Buffer *data);
int scaled_terms(const Node *node, const Buffer *data, Terms *terms);

/* `old` is NULL if the value was not decoded from anything. */
int encode_node(const Node *node, PyObject *value, const Buffer *old, const Buffer *out, int late);

/* Each of these returns 0 if it wrote the value, and -1 if the Python codec has to. */
int write_word(const Node *node, PyObject *value, const Buffer *out);
int write_time(const Node *node, PyObject *value, uint8_t *out);

int import_datetime(void);
PyObject *decode_time(const Node *node, const uint8_t *data);

static inline PyObject **slot_of(PyObject *object, Py_ssize_t offset)
{
    return (PyObject **)((char *)object + offset);
}

/* A name that is not interned would take a new entry of the method cache on every call. */
static inline PyObject *codec_method(const Node *node, const char *name)
{
    PyObject *key = PyUnicode_InternFromString(name);
    PyObject *method = key ? PyObject_GetAttr(node->codec, key) : NULL;
    Py_XDECREF(key);
    return method;
}

/* Clears an error that the Python path will meet too. Interrupts and lack of memory stay. */
static inline int forgive_fault(void)
{
    if (PyErr_Occurred() &&
        (!PyErr_ExceptionMatches(PyExc_Exception) || PyErr_ExceptionMatches(PyExc_MemoryError)))
        return -1;
    PyErr_Clear();
    return 0;
}

#if defined(__GNUC__) && !defined(_WIN32)
#pragma GCC visibility pop
#endif

#endif
