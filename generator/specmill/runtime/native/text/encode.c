/* An object to a line. */
#include "plan.h"

/* A fixed-width line is written in place. A delimited one is gathered in `texts` first. */
typedef struct {
    Py_ssize_t start, length;
    bool is_new;
} Piece;

typedef struct {
    const Plan *plan;
    const Line *source; /* NULL for a record that was not read from a line */
    char *fixed;
    char *merged, *is_written; /* where fields overlap, each goes from `fixed` to `merged` */
    Piece *pieces;
    char *texts;
    Py_ssize_t used, capacity;
} Writer;

/* 1 if the source line already says `value` here, 0 if not, and -1 on a fault. */
static int is_unchanged(const Writer *w, const Step *step, PyObject *value)
{
    Span text = line_field(w->source, step), held;
    bool is_plain_text = step->field.kind == T_TEXT && !step->field.sentinel_count;
    if (is_plain_text && PyUnicode_CheckExact(value) && ascii_of(value, &held))
        return held.length && span_equals(held, trim_field(&step->field, text));
    PyObject *decoded = decode_field(w->source, step);
    int equal = decoded ? PyObject_RichCompareBool(decoded, value, Py_EQ) : -1;
    Py_XDECREF(decoded);
    return equal;
}

static void put_fixed(char *line, const TextField *f, Span text)
{
    char *field = line + f->offset;
    bool zeros = f->zeros && text.length && !is_sentinel(f, text);
    Py_ssize_t start = zeros || f->right ? f->size - text.length : 0;
    memset(field, zeros ? '0' : ' ', f->size);
    memcpy(field + start, text.at, text.length);
    if (zeros && start && is_sign(text.at[0])) {
        field[0] = text.at[0];
        field[start] = '0';
    }
}

static void translate(const Plan *plan, char *text, Py_ssize_t length)
{
    for (Py_ssize_t i = 0; plan->of_ascii && i < length; i++)
        text[i] = plan->of_ascii[text[i] & 0x7F];
}

static char blank_of(const Plan *plan)
{
    return plan->of_ascii ? plan->of_ascii[' '] : ' ';
}

static bool pack_packed(const Step *step, Scanned number, uint8_t *out)
{
    uint8_t low = !step->is_signed ? 0xF : number.negative ? 0xD : 0xC;
    for (int i = step->field.size - 1; i >= 0; i--) {
        out[i] = (uint8_t)(number.digits % 10 << 4 | low);
        number.digits /= 10;
        low = number.digits % 10;
        number.digits /= i ? 10 : 1;
    }
    return number.digits == 0;
}

static bool pack_integer(const Step *step, Scanned number, uint8_t *out)
{
    const TextField *f = &step->field;
    bool is_signed = step->is_signed;
    uint64_t most = (UINT64_MAX >> (64 - 8 * f->size + is_signed)) + (is_signed && number.negative);
    uint64_t word = number.negative ? 0 - number.digits : number.digits;
    for (int i = 0; i < f->size; i++, word >>= 8)
        out[step->storage == STORED_LITTLE_ENDIAN ? i : f->size - 1 - i] = (uint8_t)word;
    return number.digits <= most && (is_signed || !number.negative);
}

static bool put_stored(Writer *w, const Step *step, Span text)
{
    static const TextField whole = {.sign = SIGN_LEADING};
    const TextField *f = &step->field;
    uint8_t *out = (uint8_t *)w->fixed + f->offset;
    Scanned number;
    if (step->storage != STORED_OTHER && text.length && text.at[0] != '+' &&
        scan_number(&whole, text, &number))
        return step->storage == STORED_PACKED ? pack_packed(step, number, out)
                                              : pack_integer(step, number, out);
    char blank = blank_of(w->plan);
    PyObject *data = PyObject_CallFunction(step->pack, "s#iy#", text.at, text.length, f->size,
                                           &blank, (Py_ssize_t)1);
    bool fits = data && PyBytes_Check(data) && PyBytes_GET_SIZE(data) == f->size;
    if (fits)
        memcpy(out, PyBytes_AS_STRING(data), f->size);
    Py_XDECREF(data);
    return fits;
}

static bool put_delimited(Writer *w, const TextField *f, Span text)
{
    const Syntax *syntax = &w->plan->syntax;
    bool is_quoted = text.length && (text.at[0] == ' ' || text.at[text.length - 1] == ' ');
    for (Py_ssize_t i = 0; i < text.length; i++) {
        if (text.at[i] == syntax->quote)
            return false;
        is_quoted |= text.at[i] == syntax->delimiter;
    }
    if (is_quoted && !w->plan->adds_quotes)
        return false;
    Py_ssize_t length = text.length + 2 * is_quoted;
    if (w->used + length >= w->capacity) {
        Py_ssize_t capacity = 2 * (w->used + length) + 256;
        char *texts = PyMem_Realloc(w->texts, capacity);
        if (texts == NULL)
            return false;
        w->texts = texts;
        w->capacity = capacity;
    }
    char *out = w->texts + w->used;
    if (is_quoted)
        out[0] = out[length - 1] = (char)syntax->quote;
    memcpy(out + is_quoted, text.at, text.length);
    w->pieces[f->offset] = (Piece){w->used, length, true};
    w->used += length;
    return true;
}

/* Fields that overlap must agree byte for byte. Python would let an alternative keep whatever
 * spells its value, so that must find its place either full or empty. */
static bool merge(Writer *w, const Step *step)
{
    const TextField *f = &step->field;
    int written = 0;
    for (int at = f->offset; at < f->offset + f->size; at++) {
        if (w->is_written[at] && w->merged[at] != w->fixed[at])
            return false;
        written += w->is_written[at];
        w->is_written[at] = 1;
        w->merged[at] = w->fixed[at];
    }
    return !step->fits || written == f->size || (written == 0 && step->storage == STORED_TEXT);
}

static bool put(Writer *w, const Step *step, Span text)
{
    const TextField *f = &step->field;
    if (!w->fixed)
        return put_delimited(w, f, text);
    if (step->storage != STORED_TEXT ? !put_stored(w, step, text) : text.length > f->size)
        return false;
    if (step->storage == STORED_TEXT) {
        put_fixed(w->fixed, f, text);
        translate(w->plan, w->fixed + f->offset, f->size);
    }
    return !w->merged || merge(w, step);
}

static bool encode_field(Writer *w, const Step *step, PyObject *value)
{
    if (value == Py_None && (step->fits || (w->merged && step->storage == STORED_TEXT)))
        return true;
    /* Whether or not its condition holds, such a field is blank, unless None has a spelling. */
    if (value == Py_None && step->when.ask)
        return !w->merged && !step->field.sentinel_count && step->storage <= STORED_PACKED;
    int unchanged = w->source ? is_unchanged(w, step, value) : 0;
    if (unchanged != 0)
        return unchanged > 0;
    char room[LONGEST_FORMATTED];
    Span text;
    if (format_field(w->plan, step, value, room, &text))
        return put(w, step, text);
    if (PyErr_Occurred() || (step->negative.ask && value != Py_None))
        return false;
    PyObject *made = PyObject_CallFunction(step->encode, "OO", value, w->plan->pivot);
    bool written = made && ascii_of(made, &text) && put(w, step, text);
    Py_XDECREF(made);
    return written;
}

/* Writes `value` by the step at `*cursor`, and moves past it and its members. */
static bool encode_step(Writer *w, const Step **cursor, PyObject *value)
{
    const Step *step = (*cursor)++;
    if (step->kind == STEP_FIELD)
        return encode_field(w, step, value);
    bool is_tuple = step->kind == STEP_TUPLE;
    if (is_tuple ? !PyTuple_Check(value) || PyTuple_GET_SIZE(value) != step->count
                 : !Py_IS_TYPE(value, step->cls))
        return false;
    bool written = true;
    for (Py_ssize_t i = 0; written && i < step->count; i++) {
        /* A comparison can run Python code, which could empty the slot. */
        PyObject *member =
            Py_XNewRef(is_tuple ? PyTuple_GET_ITEM(value, i) : SLOT(value, (*cursor)->slot));
        written = member && encode_step(w, cursor, member);
        Py_XDECREF(member);
    }
    return written;
}

static PyObject *encode_fixed(Writer *w, PyObject *record)
{
    const Step *cursor = w->plan->steps;
    int size = w->plan->syntax.size;
    if (w->source && w->source->text.length != size)
        return NULL;
    PyObject *line = PyBytes_FromStringAndSize(NULL, size);
    if (line == NULL)
        return NULL;
    w->fixed = PyBytes_AS_STRING(line);
    if (w->source)
        memcpy(w->fixed, w->source->text.at, size);
    else
        memset(w->fixed, blank_of(w->plan), size);
    if (w->plan->overlaps) {
        w->merged = w->fixed;
        w->fixed = w->texts = PyMem_Calloc(2, size);
        w->is_written = w->fixed ? w->fixed + size : NULL;
    }
    if (!w->fixed || !encode_step(w, &cursor, record))
        Py_CLEAR(line);
    PyMem_Free(w->texts);
    return line;
}

static Span piece_text(const Writer *w, int index)
{
    Piece piece = w->pieces[index];
    if (piece.is_new)
        return (Span){w->texts + piece.start, piece.length};
    return w->source ? w->source->cells[index].written : (Span){"", 0};
}

static PyObject *join_pieces(const Writer *w)
{
    const Syntax *syntax = &w->plan->syntax;
    Py_ssize_t length = syntax->size - 1;
    for (int i = 0; i < syntax->size; i++)
        length += piece_text(w, i).length;
    PyObject *line = PyBytes_FromStringAndSize(NULL, length);
    if (line == NULL)
        return NULL;
    char *at = PyBytes_AS_STRING(line);
    for (int i = 0; i < syntax->size; i++) {
        Span text = piece_text(w, i);
        if (i > 0)
            *at++ = (char)syntax->delimiter;
        memcpy(at, text.at, text.length);
        at += text.length;
    }
    translate(w->plan, PyBytes_AS_STRING(line), length);
    return line;
}

static PyObject *encode_delimited(Writer *w, PyObject *record)
{
    const Step *cursor = w->plan->steps;
    int size = w->plan->syntax.size;
    if (w->source && w->source->count != size)
        return NULL;
    w->pieces = PyMem_Calloc(size, sizeof(Piece));
    PyObject *line = w->pieces && encode_step(w, &cursor, record) ? join_pieces(w) : NULL;
    PyMem_Free(w->pieces);
    PyMem_Free(w->texts);
    return line;
}

/* Conditions and signs were right if the line reads back as the record. */
static PyObject *with_links_checked(const Plan *plan, PyObject *record, PyObject *line)
{
    PyObject *read_back = line ? decode_record(plan, line) : NULL;
    if (read_back == NULL || PyObject_RichCompareBool(read_back, record, Py_EQ) <= 0)
        Py_CLEAR(line);
    Py_XDECREF(read_back);
    return line;
}

PyObject *encode_record(const Plan *plan, PyObject *record, PyObject *source)
{
    PyObject *(*encode)(Writer *, PyObject *) =
        plan->syntax.delimiter ? encode_delimited : encode_fixed;
    if (!plan->encodes)
        return NULL;
    if (source == Py_None) {
        PyObject *line = encode(&(Writer){.plan = plan}, record);
        return plan->has_conditions ? with_links_checked(plan, record, line) : line;
    }
    /* What is kept of any other line depends on its encoding and its links. */
    Line line;
    bool is_plain = line_open_object(plan, source, &line) && line.is_ascii && !line.unpacked &&
                    !line.translated && !plan->overlaps;
    PyObject *encoded = is_plain ? encode(&(Writer){.plan = plan, .source = &line}, record) : NULL;
    line_close(&line);
    return encoded;
}
