/* One line of JSON to an object. Only names without escapes are known, and each only once. */
#include "plan.h"

typedef struct {
    const Plan *plan;
    const JsonForm *form;
    const char *at, *end;
    bool has_type;
    Span digest;
} Reader;

bool json_form_init(JsonForm *form, PyObject *description)
{
    *form = (JsonForm){0};
    if (!PyTuple_Check(description))
        return refuse_description("JSON");
    return PyArg_ParseTuple(description, "s#s#pz#O", &form->type_key.at, &form->type_key.length,
                            &form->type.at, &form->type.length, &form->needs_type,
                            &form->digest_key.at, &form->digest_key.length, &form->read);
}

static inline void skip_blanks(Reader *r)
{
    while (r->at < r->end && (*r->at == ' ' || *r->at == '\t' || *r->at == '\r' || *r->at == '\n'))
        r->at++;
}

static inline bool take(Reader *r, char mark)
{
    if (r->at < r->end && *r->at != mark)
        skip_blanks(r);
    if (r->at == r->end || *r->at != mark)
        return false;
    r->at++;
    return true;
}

/* After its opening quote. A plain string is printable ASCII without escapes. */
static bool take_string(Reader *r, Span *content, bool *is_plain)
{
    const char *at = r->at;
    *is_plain = true;
    for (; at < r->end && *at != '"'; at++)
        if (UNLIKELY((uint8_t)(*at - ' ') >= 0x60 || *at == '\\')) {
            *is_plain = false;
            at += *at == '\\' && at + 1 < r->end;
        }
    *content = (Span){r->at, at - r->at};
    r->at = at + (at < r->end);
    return at < r->end;
}

static bool take_plain_string(Reader *r, Span *content)
{
    bool is_plain;
    return take(r, '"') && take_string(r, content, &is_plain) && is_plain;
}

/* A number or a constant. */
static Span take_word(Reader *r)
{
    const char *start = r->at;
    while (r->at < r->end && *r->at != ',' && *r->at > ' ' && *r->at != '}' && *r->at != ']')
        r->at++;
    return (Span){start, r->at - start};
}

static bool is_word(Span s, const char *word)
{
    return s.length == (Py_ssize_t)strlen(word) && !memcmp(s.at, word, s.length);
}

/* As `isoformat` writes it. */
static bool read_moment(const TextField *f, Span s, Calendar *calendar)
{
    static const char mask[] = "\1\1\1\1-\3\3-\4\4T\5\5:\6\6:\7\7+00:00";
    enum { DATE = 10, TIME = 8, ZONE = 6 };
    TextField iso = {.kind = f->kind, .mask = {mask, DATE}};
    if (f->kind != T_TIME)
        iso.tokens = 1u << M_YEAR | 1u << M_MONTH | 1u << M_DAY;
    if (f->kind == T_TIME)
        iso.mask = (Span){mask + DATE + 1, TIME + ZONE * f->utc};
    else if (f->kind == T_DATETIME)
        iso.mask.length += 1 + TIME + ZONE * f->utc;
    return scan_moment(&iso, s, calendar) == SCAN_VALUE;
}

static bool read_string(const TextField *f, Span s, Value *v)
{
    v->text = s;
    v->kind = f->kind == T_TEXT || f->kind == T_CODE ? V_TEXT : V_MOMENT;
    bool is_moment = f->kind == T_DATE || f->kind == T_TIME || f->kind == T_DATETIME;
    return v->kind == V_TEXT || (is_moment && read_moment(f, s, &v->calendar));
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool read_word(const TextField *f, Span s, Value *v)
{
    static const TextField plain = {.sign = SIGN_LEADING, .point = '.'};
    if (f->kind == T_FLAG) {
        v->kind = V_FLAG;
        return (v->flag = is_word(s, "true")) || is_word(s, "false");
    }
    bool is_number = f->kind == T_INTEGER || f->kind == T_DECIMAL;
    if (!is_number || !s.length || !is_digit(s.at[s.length - 1]))
        return false;
    /* JSON has no leading zero, plus sign or bare point. */
    const char *first = s.at + (s.at[0] == '-');
    if (!is_digit(*first) || (*first == '0' && first + 1 < s.at + s.length && first[1] != '.'))
        return false;
    v->kind = V_NUMBER;
    return scan_number(&plain, s, &v->number) && (v->number.digits || !v->number.negative) &&
           (f->kind == T_DECIMAL || !v->number.places);
}

static PyObject *parse_field(Reader *r, const Step *step)
{
    Value v;
    Span s;
    bool is_usual;
    skip_blanks(r);
    const char *start = r->at;
    if (take(r, '"')) {
        if (!take_string(r, &s, &is_usual))
            return NULL;
        is_usual &= !step->is_secret || (step->field.secret && !is_word(s, MASK));
        is_usual = is_usual && read_string(&step->field, s, &v);
    } else {
        if (is_word(s = take_word(r), "null"))
            Py_RETURN_NONE;
        is_usual = read_word(&step->field, s, &v);
    }
    if (is_usual)
        return make_value(r->plan, step, &v);
    return PyObject_CallFunction(r->form->read, "iy#", step->index, start, r->at - start);
}

static PyObject *parse_step(Reader *r, const Step *step);

/* It may have fewer items than the plan, as a counted repeat does. */
static PyObject *parse_tuple(Reader *r, const Step *step)
{
    if (!take(r, '['))
        return NULL;
    if (take(r, ']'))
        return PyTuple_New(0);
    PyObject *items = PyTuple_New(step->count), *item;
    const Step *member = step + 1;
    for (Py_ssize_t i = 0; items && i < step->count && (item = parse_step(r, member)); i++) {
        PyTuple_SET_ITEM(items, i, item);
        if (take(r, ']')) {
            Py_SETREF(items, PyTuple_GetSlice(items, 0, i + 1));
            return items;
        }
        if (!take(r, ','))
            break;
        member += member->span;
    }
    Py_XDECREF(items);
    return NULL;
}

/* The member with the next name; `step` itself if there is none, and NULL if that is no name.
 * Most often they come in their order, so the `expected` one is tried without scanning. */
static const Step *take_member(Reader *r, const Step *step, const Step *expected, Span *name)
{
    const Step *last = step + step->span;
    if (!take(r, '"'))
        return NULL;
    if (expected < last) {
        Span own = expected->name;
        if (r->end - r->at > own.length && r->at[own.length] == '"' &&
            !memcmp(r->at, own.at, own.length)) {
            r->at += own.length + 1;
            return expected;
        }
    }
    bool is_plain;
    if (!take_string(r, name, &is_plain))
        return NULL;
    for (const Step *member = step + 1; member < last; member += member->span)
        if (span_equals(*name, member->name))
            return member;
    return step;
}

/* The keys of a record that are no fields. */
static bool take_mark(Reader *r, Span name)
{
    Span text;
    if (!take_plain_string(r, &text))
        return false;
    if (span_equals(name, r->form->type_key))
        return r->has_type = span_equals(text, r->form->type);
    r->digest = text;
    return r->form->digest_key.at && span_equals(name, r->form->digest_key);
}

static bool parse_members(Reader *r, const Step *step, PyObject *object)
{
    const Step *next = step + 1;
    Py_ssize_t count = 0;
    for (bool is_first = true; !take(r, '}'); is_first = false) {
        Span name = {0};
        if (!is_first && !take(r, ','))
            return false;
        const Step *member = take_member(r, step, next, &name);
        if (member == NULL || !take(r, ':'))
            return false;
        if (member == step) {
            if (step != r->plan->steps || !take_mark(r, name))
                return false;
            continue;
        }
        if (SLOT(object, member->slot) || !(SLOT(object, member->slot) = parse_step(r, member)))
            return false;
        next = member + member->span;
        count++;
    }
    return (count == step->count && !step->others) || fill_defaults(step, object);
}

static PyObject *parse_step(Reader *r, const Step *step)
{
    if (step->kind == STEP_FIELD)
        return parse_field(r, step);
    if (step->kind == STEP_TUPLE)
        return parse_tuple(r, step);
    PyObject *object = take(r, '{') ? step->cls->tp_alloc(step->cls, 0) : NULL;
    if (object && !parse_members(r, step, object))
        Py_CLEAR(object);
    return object;
}

PyObject *parse_record(const Plan *plan, const JsonForm *form, Span json, Span *digest)
{
    Reader reader = {plan, form, json.at, json.at + json.length, !form->needs_type, {NULL, 0}};
    PyObject *record = parse_step(&reader, plan->steps);
    skip_blanks(&reader);
    if (record && (reader.at < reader.end || !reader.has_type))
        Py_CLEAR(record);
    if (record)
        SLOT(record, plan->source_slot) = Py_NewRef(Py_None);
    *digest = reader.digest;
    return record;
}
