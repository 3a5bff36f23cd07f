/* The values of a line as a row of JSON Lines, of CSV, or of a table. */
#include "screen.h"

/* The longest is a moment with its zone, in quotes. */
#define LONGEST_PRINTED 32

bool bytes_grow(Bytes *bytes, Py_ssize_t more)
{
    Py_ssize_t capacity = 2 * (bytes->used + more) + 64;
    char *at = PyMem_Realloc(bytes->at, capacity);
    if (at == NULL)
        return PyErr_NoMemory();
    bytes->at = at;
    bytes->capacity = capacity;
    return true;
}

bool printer_init(Printer *p, const Plan *plan, PyTypeObject *table, PyObject *description)
{
    static char *names[] = {"form", "reveals", "ask", "pieces", "table", NULL};
    PyObject *pieces;
    if (!read_description(description, "ipOO!|O!", names, &p->form, &p->reveals, &p->ask,
                          &PyTuple_Type, &pieces, table, &p->table))
        return false;
    p->count = PyTuple_GET_SIZE(pieces);
    if (p->form == PRINT_TABLE ? !p->table || p->table->width != p->count : p->table != NULL)
        return refuse_description("a table's row");
    if ((p->pieces = PyMem_New(RowPiece, p->count + 1)) == NULL)
        return PyErr_NoMemory();
    for (Py_ssize_t i = 0; i < p->count; i++) {
        RowPiece *piece = &p->pieces[i];
        if (!PyArg_Parse(PyTuple_GET_ITEM(pieces, i), "(y#i)", &piece->text.at, &piece->text.length,
                         &piece->field))
            return false;
        if (piece->field < DIGEST_FIELD || piece->field >= plan->field_count)
            return refuse_description("a row");
    }
    return true;
}

static bool print_span(Bytes *out, Span s)
{
    char *at = bytes_room(out, s.length);
    if (at == NULL)
        return false;
    if (s.length == 1) /* as between the cells of CSV */
        *at = *s.at;
    else
        memcpy(at, s.at, s.length);
    out->used += s.length;
    return true;
}

static char *write_pair(char *at, int number, char before)
{
    if (before)
        *at++ = before;
    *at++ = (char)('0' + number / 10);
    *at++ = (char)('0' + number % 10);
    return at;
}

static char *write_moment(char *at, const TextField *f, const Calendar *c)
{
    if (f->kind != T_TIME) {
        at = write_pair(write_pair(at, c->year / 100, 0), c->year % 100, 0);
        at = write_pair(write_pair(at, c->month, '-'), c->day, '-');
    }
    if (f->kind != T_DATE) {
        at = write_pair(at, c->hour, f->kind == T_TIME ? 0 : 'T');
        at = write_pair(write_pair(at, c->minute, ':'), c->second, ':');
        at = f->utc ? write_pair(write_pair(at, 0, '+'), 0, ':') : at;
    }
    return at;
}

static char *write_number(char *at, Scanned number)
{
    int digits = number.places + 1;
    while (digits <= MOST_DIGITS && number.digits >= POWERS_OF_TEN[digits])
        digits++;
    *at = '-';
    char *end = at + (number.negative && number.digits) + digits + (number.places > 0);
    write_digits(end, number.digits, number.places, '.');
    return end;
}

enum { NEEDS_QUOTES = 1, NEEDS_PYTHON = 2 };

static inline int needs_of(Span s, int form)
{
    uint8_t odd = 0, commas = 0;
    for (Py_ssize_t i = 0; i < s.length; i++) {
        char c = s.at[i];
        odd |= ((uint8_t)(c - ' ') >= 0x5F) | (c == '"') | (c == '\\');
        commas |= c == ',';
    }
    return odd ? NEEDS_PYTHON : commas && form == PRINT_CSV;
}

static inline char *write_word(char *at, const char *word, Py_ssize_t length)
{
    memcpy(at, word, length);
    return at + length;
}

static inline bool may_be_formula(Span s)
{
    char first = UNLIKELY(s.at[0] == ' ') ? trim_left(s).at[0] : s.at[0];
    return first == '=' || first == '@' || is_sign(first);
}

/* `s` lies in the line. A copy of a fixed size is quicker, and there is room for it. */
static inline char *write_part(char *at, const Printer *p, Span s)
{
    if (s.length > LONGEST_PRINTED || p->line_end - s.at < LONGEST_PRINTED)
        return write_word(at, s.at, s.length);
    memcpy(at, s.at, LONGEST_PRINTED);
    return at + s.length;
}

/* NULL if Python is to spell it. */
INLINE char *write_text(char *at, const Printer *p, Span s, int form)
{
    int needs = form == PRINT_TABLE || p->is_plain ? 0 : needs_of(s, form);
    if (needs == NEEDS_PYTHON || (form == PRINT_CSV && may_be_formula(s)))
        return NULL;
    if (form != PRINT_JSON && !needs)
        return write_part(at, p, s);
    *at = '"';
    return write_word(write_part(at + 1, p, s), "\"", 1);
}

INLINE char *write_value(char *at, const Printer *p, const Step *step, const Value *v, int form)
{
    switch (v->kind) {
    case V_NONE:
        return form == PRINT_JSON ? write_word(at, "null", 4) : at;
    case V_TEXT:
        if (!step->field.secret || p->reveals)
            return write_text(at, p, v->text, form);
        return form == PRINT_JSON ? write_word(at, "\"" MASK "\"", sizeof MASK + 1)
                                  : write_word(at, MASK, sizeof MASK - 1);
    case V_FLAG:
        return v->flag ? write_word(at, "true", 4) : write_word(at, "false", 5);
    case V_NUMBER:
        return write_number(at, v->number);
    case V_MOMENT:
        if (form != PRINT_JSON)
            return write_moment(at, &step->field, &v->calendar);
        *at = '"';
        return write_word(write_moment(at + 1, &step->field, &v->calendar), "\"", 1);
    default:
        return NULL;
    }
}

/* Python gives the text, and for a table its kind. */
static bool ask_python(const Printer *p, PyObject *value, Bytes *out, int *kind)
{
    Span text;
    PyObject *answer = value ? PyObject_CallOneArg(p->ask, value) : NULL;
    bool printed = answer && PyArg_Parse(answer, "(y#i)", &text.at, &text.length, kind) &&
                   print_span(out, text);
    Py_XDECREF(answer);
    return printed;
}

static int kind_of(const TextField *f, const Value *v)
{
    static const int kinds[] = {
        [T_TEXT] = CELL_TEXT,       [T_CODE] = CELL_TEXT, [T_FLAG] = CELL_FLAG,
        [T_INTEGER] = CELL_INTEGER, [T_DATE] = CELL_DATE, [T_DECIMAL] = CELL_DECIMAL,
        [T_TIME] = CELL_TIME,       [T_DATETIME] = CELL_DATETIME,
    };
    int kind = f->kind == T_DATETIME && f->utc ? CELL_UTC_DATETIME : kinds[f->kind];
    return v->kind == V_NONE ? 0 : kind;
}

INLINE bool print_value(const Printer *p, const Plan *plan, const Value *values, int field,
                        int form, Bytes *out, int *kind)
{
    const Step *step = plan->fields[field];
    const Value *v = &values[field];
    char *at = bytes_room(out, v->text.length + LONGEST_PRINTED);
    if (at == NULL)
        return false;
    char *end = write_value(at, p, step, v, form);
    if (end != NULL) {
        out->used += end - at;
        *kind = form == PRINT_TABLE ? kind_of(&step->field, v) : 0;
        return true;
    }
    PyObject *value = v->kind == V_UNUSUAL ? Py_NewRef(v->object) : make_value(plan, step, v);
    bool printed = ask_python(p, value, out, kind);
    Py_XDECREF(value);
    return printed;
}

INLINE bool print_line(const Printer *p, const Plan *plan, const Value *values, PyObject *digest,
                       int form, Bytes *out)
{
    int kind;
    for (const RowPiece *piece = p->pieces; piece < p->pieces + p->count; piece++) {
        int field = piece->field;
        if (field == DIGEST_FIELD && digest == NULL)
            continue;
        if (!print_span(out, piece->text) ||
            (field >= 0 && !print_value(p, plan, values, field, form, out, &kind)) ||
            (field == DIGEST_FIELD && !ask_python(p, digest, out, &kind)))
            return false;
    }
    return true;
}

static bool print_cells(Printer *p, const Plan *plan, const Value *values)
{
    Table *table = p->table;
    for (Py_ssize_t i = 0; i < p->count; i++) {
        RowPiece piece = p->pieces[i];
        Column *column = &table->columns[i];
        int kind = piece.text.length ? CELL_TEXT : 0;
        bool printed = piece.field >= 0 ? print_value(p, plan, values, piece.field, PRINT_TABLE,
                                                      &column->text, &kind)
                                        : !kind || print_span(&column->text, piece.text);
        if (!printed || !table_end_cell(table, column, kind))
            return false;
    }
    table->rows++;
    return true;
}

bool print_row(Printer *p, const Line *line, const Value *values, PyObject *digest, Bytes *out)
{
    const Plan *plan = line->plan;
    p->line_end = line->text.at + line->text.length;
    if (p->form == PRINT_JSON || p->form == PRINT_CSV) {
        bool commas_divide = line->is_bare && plan->syntax.delimiter == ',';
        p->is_plain = !needs_of(line->text, commas_divide ? PRINT_JSON : p->form);
    }
    switch (p->form) {
    case PRINT_JSON:
        return print_line(p, plan, values, digest, PRINT_JSON, out);
    case PRINT_CSV:
        return print_line(p, plan, values, NULL, PRINT_CSV, out);
    case PRINT_TABLE:
        return print_cells(p, plan, values);
    default:
        return true;
    }
}
