/* A record type compiled for the text engine.
 *
 * The engine takes the usual lines and values. It asks Python about any other field, and gives
 * up on the record at the first fault, so that every error is made by the Python path.
 *
 * Functions that fail may or may not set an exception: see `leave_to_python`. */
#ifndef SPECMILL_TEXT_PLAN_H
#define SPECMILL_TEXT_PLAN_H

#include "../common/text_scan.h"
#include "../common/text_syntax.h"
#include <datetime.h>

/* Short values recur, so each is made once: small whole decimals, pairs of characters, hh:mm. */
#define SMALL_DECIMALS 1000
#define PRINTABLE 96
enum {
    SHARED_DECIMALS = 0,
    SHARED_PAIRS = SHARED_DECIMALS + SMALL_DECIMALS,
    SHARED_TIMES = SHARED_PAIRS + PRINTABLE * PRINTABLE,
    SHARED_COUNT = SHARED_TIMES + 24 * 60,
};

typedef enum { STEP_FIELD, STEP_OBJECT, STEP_TUPLE } StepKind;

/* How a field's bytes become its text. As in text/plans.py. */
enum { STORED_TEXT, STORED_PACKED, STORED_BIG_ENDIAN, STORED_LITTLE_ENDIAN, STORED_OTHER };

/* What another field's text means for this one. `ask` is NULL where there is no such link. */
typedef struct {
    int field;
    PyObject *ask;
} Link;

/* Steps lie in preorder: an object or tuple is followed by its `count` members. */
typedef struct {
    StepKind kind;
    int index; /* among the fields */
    Py_ssize_t count;
    Py_ssize_t slot; /* where the enclosing object holds this value */
    TextField field;
    int storage, is_signed, is_secret, is_checksum, may_be_padded;
    int is_derived; /* its value may depend on another field */
    PyObject *members;
    PyObject *decode, *encode, *unpack, *pack; /* the field's Python path */
    PyObject *fits;                            /* tells whether an alternative is there */
    Link when, negative, places;
    PyTypeObject *cls;
    PyObject *others; /* the names of the attributes that no field fills, or NULL */
    Span name;
    Py_ssize_t span; /* the number of steps from this one to the next of its level */
} Step;

/* In a table of a code page: a character beyond ASCII, and a byte that is none by itself. */
#define BEYOND_ASCII 0x80
#define NO_CHARACTER 0xFF

typedef struct {
    PyObject_HEAD
    PyObject *tree, *form; /* these own all that the steps and the members below refer to */
    PyObject *dialect, *pivot, *secret;
    PyObject *multiply, *units; /* an exact product, and 1, 0.1, 0.01 ... */
    PyObject **shared; /* each is NULL until it is first met */
    PyDateTime_CAPI *datetime;
    Syntax syntax;
    const char *encoding;           /* NULL if it is not known */
    const char *to_ascii, *of_ascii; /* NULL for an encoding that extends ASCII */
    int is_binary, is_linked, has_conditions, overlaps, may_run_on, adds_quotes, encodes;
    Py_ssize_t source_slot, step_count;
    Step *steps;
    int field_count;
    const Step **fields;
} Plan;

#define MASK "********" /* as in values.py */

#define SLOT(object, offset) (*(PyObject **)((char *)(object) + (offset)))

static inline PyDateTime_CAPI *import_datetime(void)
{
    PyDateTime_IMPORT;
    return PyDateTimeAPI;
}

static inline bool ascii_of(PyObject *text, Span *span)
{
    if (!PyUnicode_Check(text) || !PyUnicode_IS_ASCII(text))
        return false;
    *span = (Span){PyUnicode_DATA(text), PyUnicode_GET_LENGTH(text)};
    return true;
}

static inline PyObject *new_text(Span s)
{
    if (s.length == 1)
        return PyUnicode_FromOrdinal(s.at[0]);
    PyObject *text = PyUnicode_New(s.length, 127);
    if (text != NULL)
        memcpy(PyUnicode_DATA(text), s.at, s.length);
    return text;
}

/* Whether a fault may be left for Python to find again. An interrupt is passed on. */
static inline bool forget_fault(void)
{
    if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_Exception))
        return false;
    PyErr_Clear();
    return true;
}

static inline PyObject *leave_to_python(PyObject *result)
{
    return result == NULL && forget_fault() ? Py_NewRef(Py_None) : result;
}

/* Enough for a sign and the digits of 64 bits. */
#define LONGEST_STORED 24

/* A field of a binary or linked record, whose text is not simply a part of the line. */
typedef struct {
    Span text;
    bool is_absent, is_negative;
    int places; /* decimals that another field states */
    PyObject *owner;
    char room[LONGEST_STORED];
} Unpacked;

/* A line cut into fields. `text` is `raw` with its ASCII characters as ASCII has them.
 * `cells` is for delimited lines. */
#define FEW_CELLS 128
typedef struct {
    const Plan *plan;
    Span text;
    const char *raw;
    bool is_ascii;
    bool is_bare; /* no field has quotes or blanks round it */
    int count;
    Cell *cells;
    Unpacked *unpacked;
    char *translated;
    Cell few[FEW_CELLS];
} Line;

/* A line is to be closed even if it could not be opened. */
bool line_open(const Plan *plan, Span raw, Line *line);
bool line_open_object(const Plan *plan, PyObject *source, Line *line);
void line_close(Line *line);
/* A part of a field's text as a str. */
PyObject *line_string(const Line *line, Span text);

static inline Span line_field(const Line *line, const Step *step)
{
    const TextField *field = &step->field;
    if (line->unpacked)
        return line->unpacked[step->index].text;
    if (line->cells)
        return line->cells[field->offset].content;
    Py_ssize_t start = Py_MIN(field->offset, line->text.length);
    return (Span){line->text.at + start, Py_MIN(field->size, line->text.length - start)};
}

typedef enum { V_NONE, V_TEXT, V_FLAG, V_NUMBER, V_MOMENT, V_UNUSUAL } ValueKind;

/* What a field holds, short of a Python object. `text` is trimmed. */
typedef struct {
    ValueKind kind;
    Span text;
    union {
        bool flag;
        Scanned number;
        Calendar calendar;
        PyObject *object; /* for whoever asks Python about an unusual value */
    };
} Value;

INLINE ValueKind read_number(const Line *line, const Step *step, Value *v)
{
    Scanned *number = &v->number;
    if (!scan_number(&step->field, v->text, number))
        return V_UNUSUAL;
    if (UNLIKELY(step->is_derived)) {
        const Unpacked *unpacked = &line->unpacked[step->index];
        number->places += unpacked->places;
        number->negative |= unpacked->is_negative && number->digits;
    }
    /* A Decimal keeps the sign of zero. */
    bool is_minus_zero = number->negative && !number->digits && step->field.kind == T_DECIMAL;
    return number->places > MOST_DIGITS || is_minus_zero ? V_UNUSUAL : V_NUMBER;
}

INLINE ValueKind read_kind(const Line *line, const Step *step, Value *v)
{
    const TextField *f = &step->field;
    Span s = v->text;
    if (s.length == 0)
        return V_NONE;
    if (UNLIKELY(!line->is_ascii) && !is_ascii(s))
        return V_UNUSUAL;
    if (is_sentinel(f, s))
        return V_NONE;
    switch (f->kind) {
    case T_TEXT:
    case T_CODE:
        return V_TEXT;
    case T_FLAG:
        v->flag = span_equals(s, f->yes);
        return v->flag || span_equals(s, f->no) ? V_FLAG : V_UNUSUAL;
    case T_INTEGER:
    case T_DECIMAL:
        return read_number(line, step, v);
    case T_DATE:
    case T_TIME:
    case T_DATETIME: {
        ScanResult result = scan_moment(f, s, &v->calendar);
        return result == SCAN_VALUE ? V_MOMENT : result == SCAN_NONE ? V_NONE : V_UNUSUAL;
    }
    default:
        return V_UNUSUAL;
    }
}

INLINE void read_value(const Line *line, const Step *step, Value *v)
{
    Span text = line_field(line, step);
    v->text = line->is_bare ? text : trim_field(&step->field, text);
    v->kind = read_kind(line, step, v);
}

/* `v` is not unusual. */
PyObject *make_value(const Plan *plan, const Step *step, const Value *v);
/* Has Python decode an unusual value. */
PyObject *ask_value(const Line *line, const Step *step, Span text);
PyObject *decode_field(const Line *line, const Step *step);
/* Gives the attributes of `object` that are still unset their defaults. */
bool fill_defaults(const Step *step, PyObject *object);
PyObject *decode_record(const Plan *plan, PyObject *source);
PyObject *encode_record(const Plan *plan, PyObject *record, PyObject *source);

/* How to read JSON objects. As in files/json_records.py. */
typedef struct {
    Span type_key, type, digest_key;
    int needs_type;
    PyObject *read; /* gives the value of a field's index and a token that is not usual */
} JsonForm;

bool json_form_init(JsonForm *form, PyObject *description);
/* `digest` is set to the text under the digest's key, and `at` is NULL if there is none. */
PyObject *parse_record(const Plan *plan, const JsonForm *form, Span json, Span *digest);

/* Writes backwards from `end`, with a point before the last `places`, and returns the start. */
static inline char *write_digits(char *end, uint64_t digits, int places, int point)
{
    do {
        *--end = (char)('0' + digits % 10);
        digits /= 10;
        if (--places == 0)
            *--end = (char)point;
    } while (digits || places >= 0);
    return end;
}

#define LONGEST_FORMATTED 64
/* Sets `text`, which may point into `value` or `room`. */
bool format_field(const Plan *plan, const Step *step, PyObject *value, char *room, Span *text);

bool compile_plan(Plan *plan, PyObject *syntax);

#endif
