/* Cuts a line into the texts of its fields. */
#include "plan.h"

static bool is_only(Span s, char byte)
{
    while (s.length && s.at[s.length - 1] == byte)
        s.length--;
    return s.length == 0;
}

static bool translate(Line *line)
{
    const char *table = line->plan->to_ascii;
    char *out = line->translated = PyMem_Malloc(line->text.length + 1);
    if (out == NULL)
        return false;
    for (Py_ssize_t i = 0; i < line->text.length; i++)
        out[i] = table[(uint8_t)line->raw[i]];
    line->text.at = out;
    return true;
}

PyObject *line_string(const Line *line, Span text)
{
    if (line->is_ascii || is_ascii(text))
        return new_text(text);
    return PyUnicode_Decode(line->raw + (text.at - line->text.at), text.length,
                            line->plan->encoding, NULL);
}

/* Without a known encoding, only UTF-8 passes: any other needs a warning. */
static bool is_text(const Line *line, Span text)
{
    if (line->translated)
        return !memchr(text.at, NO_CHARACTER, text.length);
    PyObject *decoded = line_string(line, text);
    Py_XDECREF(decoded);
    return decoded != NULL;
}

static bool has_fixed_length(const Line *line)
{
    const Plan *plan = line->plan;
    Py_ssize_t length = line->text.length, size = plan->syntax.size;
    if (length == size)
        return true;
    if (plan->is_binary)
        return length > size && plan->may_run_on;
    /* Only the full length says that widths count bytes. */
    if (!line->is_ascii)
        return false;
    if (length > size)
        return plan->may_run_on || (plan->syntax.least < size &&
                                    is_only((Span){line->text.at + size, length - size}, ' '));
    for (int i = 0; i < plan->field_count; i++)
        if (!may_end_at(&plan->fields[i]->field, length))
            return false;
    return true;
}

static bool unpack_packed(Span data, Unpacked *out)
{
    char *end = out->room + LONGEST_STORED, *at = end;
    uint8_t first = (uint8_t)data.at[0], sign = data.at[data.length - 1] & 0xF;
    if (sign < 0xA) {
        out->text = (Span){end, 0};
        return (first == 0 || first == ' ' || first == 0x40) && is_only(data, (char)first);
    }
    for (Py_ssize_t half = 2 * data.length - 2; half >= 0; half--) {
        uint8_t digit = (uint8_t)data.at[half / 2] >> (half % 2 ? 0 : 4) & 0xF;
        if (digit > 9)
            return false;
        *--at = (char)('0' + digit);
    }
    while (at < end - 1 && *at == '0')
        at++;
    if (sign == 0xB || sign == 0xD)
        *--at = '-';
    out->text = (Span){at, end - at};
    return true;
}

static void unpack_integer(const Step *step, Span data, Unpacked *out)
{
    bool is_big = step->storage == STORED_BIG_ENDIAN;
    bool negative = step->is_signed && data.at[is_big ? 0 : data.length - 1] & 0x80;
    uint64_t word = negative ? UINT64_MAX : 0;
    for (Py_ssize_t i = 0; i < data.length; i++)
        word = word << 8 | (uint8_t)data.at[is_big ? i : data.length - 1 - i];
    char *end = out->room + LONGEST_STORED;
    char *at = write_digits(end, negative ? 0 - word : word, 0, 0);
    if (negative)
        *--at = '-';
    out->text = (Span){at, end - at};
}

static bool unpack_stored(const Line *line, const Step *step, Unpacked *out)
{
    Span data = {line->raw + step->field.offset, step->field.size};
    if (step->storage == STORED_BIG_ENDIAN || step->storage == STORED_LITTLE_ENDIAN) {
        unpack_integer(step, data, out);
        return true;
    }
    if (step->storage == STORED_PACKED && unpack_packed(data, out))
        return true;
    out->owner = PyObject_CallFunction(step->unpack, "y#", data.at, data.length);
    return out->owner && ascii_of(out->owner, &out->text);
}

static bool unpack_field(const Line *line, const Step *step, Unpacked *out)
{
    if (step->storage != STORED_TEXT)
        return unpack_stored(line, step, out);
    Span s = line_field(line, step);
    while (line->plan->is_binary && !step->fits && s.length && s.at[s.length - 1] == 0)
        s.length--;
    out->text = s;
    if (!line->plan->is_binary || is_ascii(s))
        return true;
    return line->plan->encoding && is_text(line, s);
}

/* What Python says of a field's text, as a number; -1 on a fault. */
static long ask_about(const Line *line, PyObject *ask, int field)
{
    PyObject *text = line_string(line, line->unpacked[field].text);
    PyObject *answer = text ? PyObject_CallOneArg(ask, text) : NULL;
    long number = answer ? PyLong_AsLong(answer) : -1;
    Py_XDECREF(text);
    Py_XDECREF(answer);
    return number;
}

static long is_there(const Line *line, const Step *step)
{
    long holds = step->when.ask ? ask_about(line, step->when.ask, step->when.field) : 1;
    if (holds <= 0 || step->fits == NULL)
        return holds;
    Value value;
    read_value(line, step, &value);
    return value.kind == V_UNUSUAL ? ask_about(line, step->fits, step->index) : 1;
}

static bool derive(const Line *line, const Step *step, Unpacked *own)
{
    Span text = trim_field(&step->field, own->text);
    if (text.length == 0)
        return true;
    if (step->places.ask) {
        long places = ask_about(line, step->places.ask, step->places.field);
        if (places < 0 || places > MOST_DIGITS)
            return false;
        bool has_point = step->field.point && memchr(text.at, step->field.point, text.length);
        own->places = has_point ? 0 : (int)places;
    }
    Link sign = step->negative;
    long negative = sign.ask ? ask_about(line, sign.ask, sign.field) : 0;
    own->is_negative = negative > 0;
    return negative >= 0;
}

/* As text/links.py does it: first which fields are there, and then what they mean. */
static bool follow_links(Line *line)
{
    const Plan *plan = line->plan;
    for (int i = 0; i < plan->field_count; i++) {
        long there = is_there(line, plan->fields[i]);
        if (there < 0)
            return false;
        if (!there) {
            line->unpacked[i].is_absent = true;
            line->unpacked[i].text.length = 0;
        }
    }
    for (int i = 0; i < plan->field_count; i++)
        if (plan->fields[i]->is_derived && !derive(line, plan->fields[i], &line->unpacked[i]))
            return false;
    return true;
}

static bool unpack_fields(Line *line)
{
    const Plan *plan = line->plan;
    Unpacked *unpacked = PyMem_Calloc(plan->field_count + 1, sizeof(Unpacked));
    bool done = unpacked != NULL;
    for (int i = 0; done && i < plan->field_count; i++)
        done = unpack_field(line, plan->fields[i], &unpacked[i]);
    line->unpacked = unpacked;
    return done && (!plan->is_linked || follow_links(line));
}

/* A bit for each of the first 64 bytes, at most, that is `byte`. */
static inline uint64_t find_all(Span s, char byte)
{
    uint64_t found = 0;
    Py_ssize_t at = 0, length = Py_MIN(s.length, 64);
#if PY_LITTLE_ENDIAN
    for (const uint64_t low = 0x7F7F7F7F7F7F7F7FULL; at + 8 <= length; at += 8) {
        uint64_t word;
        memcpy(&word, s.at + at, 8);
        word ^= 0x0101010101010101ULL * (uint8_t)byte;
        uint64_t zeros = ~(((word & low) + low) | word | low);
        found |= (zeros >> 7) * 0x0102040810204080ULL >> 56 << at;
    }
#endif
    for (; at < length; at++)
        found |= (uint64_t)(s.at[at] == byte) << at;
    return found;
}

static inline Cell bare_cell(const char *start, const char *stop)
{
    Span written = {start, stop - start};
    return (Cell){written, written};
}

/* `split_cells` for a line without quotes, or blanks round its fields; 0 for any other line.
 * Looking for one delimiter after another would cost a wrong guess of the processor for each. */
static int split_bare(const Syntax *syntax, Span s, Cell *cells)
{
    const char *start = s.at, *end = s.at + s.length;
    int count = 0;
    uint64_t last_mark = 1, last_blank = 0;
    if (s.length == 0 || end[-1] == ' ' || memchr(s.at, syntax->quote, s.length))
        return 0;
    for (Py_ssize_t at = 0; at < s.length; at += 64) {
        Span part = {s.at + at, s.length - at};
        uint64_t marks = find_all(part, (char)syntax->delimiter), blanks = find_all(part, ' ');
        if (((marks << 1 | last_mark) & blanks) | ((blanks << 1 | last_blank) & marks))
            return 0;
        last_mark = marks >> 63;
        last_blank = blanks >> 63;
        for (; marks; marks &= marks - 1) {
            if (count == syntax->size - 1)
                return 0;
            const char *stop = part.at + trailing_zeros(marks);
            cells[count++] = bare_cell(start, stop);
            start = stop + 1;
        }
    }
    cells[count++] = bare_cell(start, end);
    for (int missing = count; missing < syntax->size; missing++)
        cells[missing] = bare_cell(end, end);
    return count < syntax->least ? -1 : count;
}

static bool split(Line *line)
{
    const Syntax *syntax = &line->plan->syntax;
    line->cells = syntax->size <= FEW_CELLS ? line->few : PyMem_New(Cell, syntax->size);
    if (line->cells == NULL)
        return false;
    line->is_bare = (line->count = split_bare(syntax, line->text, line->cells)) != 0;
    if (!line->is_bare)
        line->count = split_cells(syntax, line->text, line->cells);
    return line->count >= 0;
}

static void line_clear(const Plan *plan, Line *line)
{
    line->plan = plan;
    line->is_bare = false;
    line->cells = NULL;
    line->unpacked = NULL;
    line->translated = NULL;
}

bool line_open(const Plan *plan, Span raw, Line *line)
{
    line_clear(plan, line);
    line->text = raw;
    line->raw = raw.at;
    if (!plan->syntax.delimiter && raw.length < plan->syntax.least)
        return false;
    if (plan->to_ascii && !translate(line))
        return false;
    line->is_ascii = is_ascii(line->text);
    if (!line->is_ascii && !plan->is_binary && !is_text(line, line->text))
        return false;
    if (!(plan->syntax.delimiter ? split(line) : has_fixed_length(line)))
        return false;
    return !(plan->is_binary || plan->is_linked) || unpack_fields(line);
}

bool line_open_object(const Plan *plan, PyObject *source, Line *line)
{
    Span text;
    if (PyBytes_Check(source))
        return line_open(plan, span_of(source), line);
    line_clear(plan, line);
    return !plan->to_ascii && ascii_of(source, &text) && line_open(plan, text, line);
}

void line_close(Line *line)
{
    if (line->cells != line->few)
        PyMem_Free(line->cells);
    for (int i = 0; line->unpacked && i < line->plan->field_count; i++)
        Py_XDECREF(line->unpacked[i].owner);
    PyMem_Free(line->unpacked);
    PyMem_Free(line->translated);
}
