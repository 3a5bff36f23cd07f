/* Takes lines in bulk: it tests them, and prints or encodes those that are beyond suspicion.
 * The first suspect ends a run, and Python then says what is wrong with it, if anything. */
#ifndef SPECMILL_TEXT_SCREEN_H
#define SPECMILL_TEXT_SCREEN_H

#include "plan.h"

/* Ways in which a line that decodes departs from its layout. As in files/screens.py. */
enum {
    HABIT_SHORT = 1,
    HABIT_SHORT_WITH_BLANK = 2,
    HABIT_LONG = 4,
    HABIT_PADDED = 8,
    HABIT_QUOTED = 16,
    HABIT_TOO_LONG = 32,
    HABIT_BEYOND_ASCII = 64,
};

/* The shortcuts can only say that a text passes. If none does, `ask` has the last word. */
typedef struct {
    int field, passes_blank;
    PyObject *ask; /* NULL if any text passes that is not blank */
    PyObject *texts;
    const char *characters; /* a flag for each byte */
    int is_shared, takes_moments, has_bounds, most_places;
    long long low, high;
    int when_field, when_negated; /* the field is -1 if the test always applies */
    PyObject *when_texts;
} Test;

typedef struct {
    Py_ssize_t count;
    Test *each;
    /* Many fields share a test of their characters, which one look at the line can settle. Such
     * tests come last, after the first `own`, and a line of `usual` characters passes them. */
    Py_ssize_t own;
    char usual[256];
} Tests;

bool tests_init(Tests *tests, const Plan *plan, PyObject *descriptions);
bool tests_pass(const Tests *tests, const Line *line, const Value *values);
bool has_only_habits(const Line *line, int allowed);

typedef struct {
    char *at;
    Py_ssize_t used, capacity;
} Bytes;

bool bytes_grow(Bytes *bytes, Py_ssize_t more);

/* Where `more` bytes may be written, or NULL. */
static inline char *bytes_room(Bytes *bytes, Py_ssize_t more)
{
    bool has_room = bytes->capacity - bytes->used > more || bytes_grow(bytes, more);
    return has_room ? bytes->at + bytes->used : NULL;
}

/* The Python types of a column's cells, as bits. As in rows/text_columns.py. */
enum {
    CELL_TEXT = 1,
    CELL_FLAG = 2,
    CELL_INTEGER = 4,
    CELL_DECIMAL = 8,
    CELL_DATE = 16,
    CELL_TIME = 32,
    CELL_DATETIME = 64,
    CELL_UTC_DATETIME = 128,
    CELL_DIGIT = 1024, /* added for each digit of a zero such as 0E+2, whose text has only one */
};

/* A column of a table as text. `whole` and `places` are the most digits round a decimal's point. */
typedef struct {
    Bytes text;
    int32_t *ends;
    int kinds, whole, places;
} Column;

typedef struct {
    PyObject_HEAD
    Py_ssize_t width, rows, room;
    Column *columns;
} Table;

extern PyType_Spec table_spec;
void count_digits(Column *column, Span number);

/* Ends the cell that was written to the column's text. */
static inline bool table_end_cell(const Table *table, Column *column, int kind)
{
    if (UNLIKELY(table->rows == table->room || column->text.used > INT32_MAX)) {
        PyErr_SetString(PyExc_OverflowError, "the table is full");
        return false;
    }
    int32_t start = column->ends[table->rows];
    column->ends[table->rows + 1] = (int32_t)column->text.used;
    column->kinds |= kind % CELL_DIGIT;
    column->whole = Py_MAX(column->whole, kind / CELL_DIGIT);
    if (kind == CELL_DECIMAL && column->text.used > start)
        count_digits(column, (Span){column->text.at + start, column->text.used - start});
    return true;
}

enum { PRINT_NOTHING, PRINT_JSON, PRINT_CSV, PRINT_TABLE };
enum { NO_FIELD = -1, DIGEST_FIELD = -2 };

/* A row is printed as pieces, each some text and then a field. A table has one for each column. */
typedef struct {
    Span text;
    int field;
} RowPiece;

typedef struct {
    int form, reveals;
    PyObject *ask; /* spells a value that C does not */
    Table *table;
    Py_ssize_t count;
    RowPiece *pieces;
    const char *line_end; /* of the present line */
    bool is_plain;        /* none of its text needs quotes or escapes */
} Printer;

bool printer_init(Printer *printer, const Plan *plan, PyTypeObject *table, PyObject *description);
/* `digest` is a str, or NULL. A failure always sets an exception. */
bool print_row(Printer *printer, const Line *line, const Value *values, PyObject *digest,
               Bytes *out);

typedef struct {
    PyObject_HEAD
    Plan *plan;
    PyObject *description; /* owns all that the members below refer to */
    Tests rules;
    Tests keys;          /* what makes a line one of this type and shape */
    PyObject *alike;     /* the same where only Python can tell, or NULL */
    const char *fillers; /* a flag for each byte; a line of only these may be no record */
    Py_ssize_t longest;
    PyObject *digest; /* a function of the checksums and the line, or NULL */
    Printer printer;
    Value *values;
    bool is_busy; /* Python code that it calls must not call it in turn */
} Screen;

/* What is asked of a line, and where the results go. */
typedef struct {
    int habits;        /* those that are allowed */
    bool is_in_run;    /* its type is not known yet */
    Span digest;       /* what it is said to be, unless `at` is NULL */
    PyObject *records; /* a list to add its record to, or NULL */
    Bytes *out;
} Job;

typedef enum { FAILED = -1, SUSPECT, TAKEN } Outcome;

Outcome take_line(Screen *screen, Span raw, const Job *job);
PyObject *take_run(PyObject *module, PyObject *arguments);
PyObject *encode_run(PyObject *screen, PyObject *arguments);

typedef struct {
    PyTypeObject *plan, *screen, *table;
} ModuleState;

extern PyType_Spec screen_spec;

#endif
