/* Records to Arrow columns.
 *
 * Records are taken a tile at a time, and each column's kernel runs down the tile. A kernel stops
 * at the first value that is unusual. The tile then ends there, and Python reads that record. */
#ifndef SPECMILL_COLUMNS_H
#define SPECMILL_COLUMNS_H

#include "../common/text_scan.h"
#include "../common/text_syntax.h"
#include "memory.h"
#include "spellings.h"

#if PY_BIG_ENDIAN
#error "bitmaps and decimals are written as little-endian words; the Python path serves here"
#endif

#define TILE 64  /* rows: one word of each bitmap */
#define SLACK 64 /* bytes that a kernel may read or write past the end of a value */
#define MASK_TEXT "********"
#define LONGEST_PERIOD "P99M99DT99H99M99S"

/* Bytes for each value; these two have no such width. */
enum { WIDTH_BIT = 0, WIDTH_TEXT = -1 };

enum { B_OTHER, B_WHOLE, B_REAL, B_FLOAT, B_BOOLEAN, B_TIMESTAMP, B_CHARACTERS };
enum { ORDER_BIG, ORDER_LITTLE, ORDER_WORDS_SWAPPED, ORDER_BYTES_SWAPPED };
enum { CODING_PLAIN, CODING_SIGNED, CODING_SIGN_MAGNITUDE, CODING_BCD, CODING_100, CODING_10000 };
enum { ENCODING_OTHER, ENCODING_UTF8, ENCODING_LATIN, ENCODING_EITHER };

/* Counts from `low` to `high` mean (count * factor + addend) / divisor, which cannot overflow. */
typedef struct {
    int64_t low, high, factor, addend, divisor;
} Piece;

/* Adds ((bytes & mask) + base) * weight to one of year, month, ... microsecond. */
typedef struct {
    int64_t at, size, mask, base, most, slot, weight;
} TimePart;

#define TIME_SLOTS 7

/* The spans hold arrays of int64, packed by columns/binary_plans.py. */
typedef struct {
    int kind, offset, size, order, low_bit, width, coding, root, inverted;
    Span sentinels, pieces, parts, start;
} BinaryField;

typedef struct {
    int width, scale;
    int hidden; /* checked, but not kept */
    int masked, floating;
    int follows, is_item; /* how many varying repeats come first, and whether it is in the next */
    int is_period;        /* a length of time, by the mask of `text` */
    Span hex, exponents;  /* the prefix of a hexadecimal number, and the letters of an exponent */
    TextField text;
    BinaryField binary;
    uint8_t mask_order[16], mask_literals[16]; /* for the vector kernels */
} Column;

/* A repeat of varying length: see Repeat in text/tables.py. */
typedef struct {
    int most, stride, dividend, keeps_room;
    bool has_counter;
    int counter_follows;
    TextField counter;
    Span hex;
} Repeat;

/* Where one column's texts are: at a fixed place in each row, or between two of its bounds. */
typedef struct {
    const char *const *rows; /* all TILE of them can be read, however few count */
    const uint32_t *bounds;
    int stride, offset, size;
} Cells;

typedef struct {
    uint64_t valid, truth;
    char *values; /* for text, the offset at which the first row starts */
    char *text;
} Output;

/* A line's length up to its first character that is a control, a quote or not ASCII. */
typedef struct {
    Py_ssize_t length;
    int delimiters;
} Run;

typedef struct {
    const char *name;
    /* Both return how many of the `count` rows they took. */
    int (*read_text)(const Column *, Cells, int count, Output *);
    int (*read_binary)(const Column *, const char *records, int size, int count, Output *);
    /* Notes the start of each field after the first in `bounds`, up to SLACK past the last that
     * `syntax` has. Fails rather than read from `limit` + SLACK on. */
    bool (*scan_line)(const Syntax *, const char *at, const char *limit, uint32_t *bounds, Run *);
} Kernels;

extern const Kernels PORTABLE_KERNELS;
const Kernels *vector_kernels(void); /* NULL if this processor has none */

typedef struct {
    PyObject_HEAD
    PyObject *description; /* owns all that the columns refer to */
    const Kernels *kernels;
    Column *columns;
    Py_ssize_t count, shown;
    int record_size; /* of a binary record */
    Syntax syntax;
    int encoding;
    bool has_match;
    TextField match; /* its sentinels are the texts that mark this record type */
    Repeat *repeats;
    int repeat_count;
    char *blanks; /* stand in for the fields of a repeat in the rows that are not its own */
} Plan;

typedef struct {
    char *data;
    size_t capacity;
} Buffer;

typedef struct {
    Buffer validity, values, text;
} Store;

typedef struct {
    PyObject_HEAD
    Plan *plan;
    Arena *arena;
    Store *stores;
    int64_t rows, capacity;
    int64_t lines; /* that C has taken */
    bool locked; /* while it is being filled without the GIL, and for good once exported */
    bool exported;
} Batch;

bool plan_init(Plan *plan, PyObject *columns, PyObject *lines);

/* Room for a tile, then the rows that a kernel left in `out`. Only `batch_append` needs the GIL. */
bool batch_reserve(Batch *batch, int count);
bool batch_open(Batch *batch, Py_ssize_t column, size_t text_size, char *scratch, Output *out);
void batch_close(Batch *batch, Py_ssize_t column, const Output *out);
bool batch_append(Batch *batch, PyObject *row);

/* These return the number of bytes taken, or -1 when memory has run out. */
Py_ssize_t take_lines(Batch *batch, Span data, int told);
Py_ssize_t take_records(Batch *batch, Span data);

PyObject *export_schema(PyObject *schema);
PyObject *export_array(Batch *batch);
PyObject *export_stream(PyObject *schema, PyObject *arrays);

#define SCRATCH (TILE * 16)

INLINE int32_t days_since_1970(int year, int month, int day)
{
    /* Years that start in March end with their leap day. */
    unsigned y = year - (month <= 2), m = month <= 2 ? month + 9 : month - 3;
    return (int32_t)(y * 365 + y / 4 - y / 100 + y / 400 + (153 * m + 2) / 5 + day) - 719469;
}

INLINE int64_t microseconds(int64_t days, const Calendar *c)
{
    return (days * 86400 + c->hour * 3600 + c->minute * 60 + c->second) * 1000000;
}

#endif
