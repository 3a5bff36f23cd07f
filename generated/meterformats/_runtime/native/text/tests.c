/* Whether a line keeps its rules, and how it departs from its layout. */
#include "screen.h"

static bool are_bytes(PyObject *texts)
{
    for (Py_ssize_t i = 0; texts && i < PyTuple_GET_SIZE(texts); i++)
        if (!PyBytes_Check(PyTuple_GET_ITEM(texts, i)))
            return false;
    return true;
}

static bool test_init(Test *t, const Plan *plan, PyObject *description)
{
    static char *names[] = {"field",   "blank",  "ask",  "texts", "characters",
                            "moments", "bounds", "when", "shared", NULL};
    Py_ssize_t characters = 256;
    *t = (Test){.when_field = -1, .most_places = -1};
    if (!read_description(description, "ip|OO!y#p(LLi)(iO!p)p", names, &t->field, &t->passes_blank,
                          &t->ask, &PyTuple_Type, &t->texts, &t->characters, &characters,
                          &t->takes_moments, &t->low, &t->high, &t->most_places, &t->when_field,
                          &PyTuple_Type, &t->when_texts, &t->when_negated, &t->is_shared))
        return false;
    t->has_bounds = t->most_places >= 0;
    bool are_fields = t->field >= 0 && Py_MAX(t->field, t->when_field) < plan->field_count;
    return (are_fields && characters == 256 && are_bytes(t->texts) && are_bytes(t->when_texts)) ||
           refuse_description("a test");
}

bool tests_init(Tests *tests, const Plan *plan, PyObject *descriptions)
{
    tests->each = PyMem_New(Test, PyTuple_GET_SIZE(descriptions) + 1);
    if (tests->each == NULL)
        return PyErr_NoMemory();
    memset(tests->usual, 1, sizeof tests->usual);
    for (tests->count = 0; tests->count < PyTuple_GET_SIZE(descriptions);) {
        Test *t = &tests->each[tests->count];
        if (!test_init(t, plan, PyTuple_GET_ITEM(descriptions, tests->count++)))
            return false;
        /* The text of a stored field is not in the line. */
        if (!(t->is_shared && t->characters && t->passes_blank) || plan->is_binary)
            tests->own = tests->count;
        for (int byte = 0; t->is_shared && t->characters && byte < 256; byte++)
            tests->usual[byte] &= t->characters[byte];
    }
    return true;
}

static bool is_among(Span text, PyObject *texts)
{
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(texts); i++)
        if (span_equals(text, span_of(PyTuple_GET_ITEM(texts, i))))
            return true;
    return false;
}

static bool has_only(Span text, const char *characters)
{
    char all = 1;
    for (Py_ssize_t i = 0; i < text.length; i++)
        all &= characters[(uint8_t)text.at[i]];
    return all;
}

/* The bounds are whole numbers, so the number is rounded towards each. */
static bool is_within(const Test *t, Scanned number)
{
    uint64_t unit = POWERS_OF_TEN[number.places];
    long long inner = (long long)(number.digits / unit);
    long long outer = inner + (number.digits % unit != 0);
    return number.places <= t->most_places && (number.negative ? -outer : inner) >= t->low &&
           (number.negative ? -inner : outer) <= t->high;
}

static bool surely_passes(const Test *t, const Value *v)
{
    if (v->text.length == 0)
        return t->passes_blank;
    return t->ask == NULL || (t->characters && has_only(v->text, t->characters)) ||
           (t->texts && is_among(v->text, t->texts)) ||
           (t->has_bounds && v->kind == V_NUMBER && is_within(t, v->number)) ||
           (t->takes_moments && v->kind == V_MOMENT);
}

static bool is_absent(const Line *line, int field)
{
    return line->unpacked && line->unpacked[field].is_absent;
}

static bool may_apply(const Test *t, const Line *line, const Value *values)
{
    if (is_absent(line, t->field))
        return false;
    if (t->when_field < 0 || is_absent(line, t->when_field))
        return true;
    Span text = values[t->when_field].text;
    if (PyTuple_GET_SIZE(t->when_texts) == 0)
        return (text.length > 0) != t->when_negated;
    return (!line->is_ascii && !is_ascii(text)) || is_among(text, t->when_texts) != t->when_negated;
}

static bool python_passes(const Test *t, const Line *line, Span s)
{
    PyObject *text = s.length ? line_string(line, s) : NULL;
    PyObject *answer = text ? PyObject_CallOneArg(t->ask, text) : NULL;
    bool passes = answer && PyObject_IsTrue(answer) > 0;
    Py_XDECREF(text);
    Py_XDECREF(answer);
    return passes;
}

bool tests_pass(const Tests *tests, const Line *line, const Value *values)
{
    bool is_usual = tests->own < tests->count && has_only(line->text, tests->usual);
    const Test *end = tests->each + (is_usual ? tests->own : tests->count);
    for (const Test *t = tests->each; t < end; t++) {
        const Value *v = &values[t->field];
        if (!surely_passes(t, v) && may_apply(t, line, values) && !python_passes(t, line, v->text))
            return false;
    }
    return true;
}

static int habits_of_cell(const Line *line, const Step *step)
{
    Cell cell = line->cells[step->field.offset];
    int most = step->field.size;
    int habits = ((most > 0) & (cell.content.length > most)) * HABIT_TOO_LONG;
    if (cell.written.length == cell.content.length)
        return habits;
    if (cell.written.at[0] == ' ' || cell.written.at[cell.written.length - 1] == ' ')
        return habits | (step->may_be_padded ? 0 : HABIT_PADDED);
    return habits | (line->plan->adds_quotes ? 0 : HABIT_QUOTED);
}

bool has_only_habits(const Line *line, int allowed)
{
    const Plan *plan = line->plan;
    Py_ssize_t length = line->cells ? line->count : line->text.length;
    int habits = line->is_ascii || plan->is_binary ? 0 : HABIT_BEYOND_ASCII;
    if (length != plan->syntax.size)
        habits |= length < plan->syntax.size ? HABIT_SHORT : HABIT_LONG;
    if (!line->cells && habits & HABIT_SHORT && length && line->text.at[length - 1] == ' ')
        habits |= HABIT_SHORT_WITH_BLANK;
    int of_cells = HABIT_TOO_LONG | (line->is_bare ? 0 : HABIT_PADDED | HABIT_QUOTED);
    for (int i = 0; line->cells && of_cells & ~allowed && i < plan->field_count; i++)
        habits |= habits_of_cell(line, plan->fields[i]);
    return !(habits & ~allowed);
}
