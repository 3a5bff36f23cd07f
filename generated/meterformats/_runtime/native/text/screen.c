/* The Screen type, and what it does with one line. */
#include "screen.h"

static void forget_values(Screen *s, int count)
{
    for (int i = 0; i < count; i++)
        if (s->values[i].kind == V_UNUSUAL)
            Py_DECREF(s->values[i].object);
}

/* Sets `unusual` if there is anything for `forget_values` to do. */
static bool read_values(Screen *s, const Line *line, bool *unusual)
{
    const Plan *plan = s->plan;
    for (int i = 0; i < plan->field_count; i++) {
        Value *v = &s->values[i];
        read_value(line, plan->fields[i], v);
        if (UNLIKELY(v->kind == V_UNUSUAL)) {
            if (!(v->object = ask_value(line, plan->fields[i], v->text))) {
                forget_values(s, i);
                return false;
            }
            *unusual = true;
        }
    }
    return true;
}

static bool is_filling(const Screen *s, Span raw)
{
    while (raw.length && s->fillers[(uint8_t)*raw.at])
        raw = (Span){raw.at + 1, raw.length - 1};
    return raw.length == 0;
}

/* Several screens may be tried on a line, so this reads no more of it than it needs. */
static bool is_alike(Screen *s, const Line *line, Span raw)
{
    for (const Test *key = s->keys.each; key < s->keys.each + s->keys.count; key++)
        read_value(line, s->plan->fields[key->field], &s->values[key->field]);
    if (!tests_pass(&s->keys, line, s->values) || is_filling(s, raw))
        return false;
    if (s->alike == NULL)
        return true;
    PyObject *answer = PyObject_CallFunction(s->alike, "y#", raw.at, raw.length);
    Py_XDECREF(answer);
    return answer == Py_True;
}

/* Sets `digest` to a str, or leaves it NULL where the line has no checksum. */
static bool find_digest(const Screen *s, Span raw, PyObject **digest)
{
    const Plan *plan = s->plan;
    bool any = false;
    for (int i = 0; s->digest && i < plan->field_count; i++)
        any |= plan->fields[i]->is_checksum && s->values[i].kind != V_NONE;
    if (!any)
        return true;
    PyObject *checksums = PyList_New(0);
    for (int i = 0; checksums && i < plan->field_count; i++) {
        const Value *v = &s->values[i];
        if (!plan->fields[i]->is_checksum)
            continue;
        PyObject *value =
            v->kind == V_UNUSUAL ? Py_NewRef(v->object) : make_value(plan, plan->fields[i], v);
        if (value == NULL || PyList_Append(checksums, value) < 0)
            Py_CLEAR(checksums);
        Py_XDECREF(value);
    }
    if (checksums == NULL)
        return false;
    *digest = PyObject_CallFunction(s->digest, "Ny#", checksums, raw.at, raw.length);
    if (*digest != Py_None)
        return *digest != NULL;
    Py_CLEAR(*digest);
    return true;
}

static bool add_record(const Screen *s, Span raw, PyObject *records)
{
    PyObject *source = PyBytes_FromStringAndSize(raw.at, raw.length);
    PyObject *record = source ? decode_record(s->plan, source) : NULL;
    bool added = record && PyList_Append(records, record) == 0;
    Py_XDECREF(source);
    Py_XDECREF(record);
    return added;
}

static Outcome take_values(Screen *s, const Line *line, Span raw, const Job *job)
{
    PyObject *digest = NULL;
    Span spelled;
    bool passes = tests_pass(&s->rules, line, s->values) && find_digest(s, raw, &digest);
    if (passes && job->digest.at)
        passes = digest && ascii_of(digest, &spelled) && span_equals(spelled, job->digest);
    passes = passes && (job->records == NULL || add_record(s, raw, job->records));
    Outcome outcome = SUSPECT;
    if (passes)
        outcome = print_row(&s->printer, line, s->values, digest, job->out) ? TAKEN : FAILED;
    Py_XDECREF(digest);
    return outcome;
}

Outcome take_line(Screen *s, Span raw, const Job *job)
{
    Line line;
    bool unusual = false;
    Outcome outcome = SUSPECT;
    if (s->is_busy || (s->longest && raw.length > s->longest))
        return SUSPECT;
    s->is_busy = true;
    if (line_open(s->plan, raw, &line) && (!job->is_in_run || is_alike(s, &line, raw)) &&
        has_only_habits(&line, job->habits) && read_values(s, &line, &unusual)) {
        outcome = take_values(s, &line, raw, job);
        forget_values(s, unusual ? s->plan->field_count : 0);
    }
    line_close(&line);
    s->is_busy = false;
    return outcome == SUSPECT && !forget_fault() ? FAILED : outcome;
}

static PyObject *screen_take(PyObject *self, PyObject *arguments)
{
    Span raw;
    Bytes out = {0};
    Job job = {.out = &out};
    if (!PyArg_ParseTuple(arguments, "y#i", &raw.at, &raw.length, &job.habits))
        return NULL;
    Outcome outcome = take_line((Screen *)self, raw, &job);
    PyObject *printed = outcome == TAKEN     ? PyBytes_FromStringAndSize(out.at, out.used)
                        : outcome == SUSPECT ? Py_NewRef(Py_None)
                                             : NULL;
    PyMem_Free(out.at);
    return printed;
}

static bool screen_init(Screen *s, const ModuleState *state)
{
    static char *names[] = {"rules", "keys", "fillers", "longest", "alike", "digest", "row", NULL};
    PyObject *rules, *keys, *row = NULL;
    Py_ssize_t fillers;
    if ((s->values = PyMem_New(Value, s->plan->field_count + 1)) == NULL)
        return PyErr_NoMemory();
    return read_description(s->description, "O!O!y#n|OOO", names, &PyTuple_Type, &rules,
                            &PyTuple_Type, &keys, &s->fillers, &fillers, &s->longest, &s->alike,
                            &s->digest, &row) &&
           (fillers == 256 || refuse_description("the fillers")) &&
           tests_init(&s->rules, s->plan, rules) && tests_init(&s->keys, s->plan, keys) &&
           (row == NULL || printer_init(&s->printer, s->plan, state->table, row));
}

static PyObject *screen_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"plan", "description", NULL};
    const ModuleState *state = PyType_GetModuleState(type);
    PyObject *plan, *description;
    if (!state || !PyArg_ParseTupleAndKeywords(arguments, keywords, "O!O", names, state->plan,
                                               &plan, &description))
        return NULL;
    Screen *s = (Screen *)type->tp_alloc(type, 0);
    if (s == NULL)
        return NULL;
    s->plan = (Plan *)Py_NewRef(plan);
    s->description = Py_NewRef(description);
    if (!screen_init(s, state))
        Py_CLEAR(s);
    return (PyObject *)s;
}

/* There is no tp_clear: a cycle through a screen also runs through its description, a dict. */
static int screen_traverse(PyObject *self, visitproc visit, void *arg)
{
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(((Screen *)self)->plan);
    Py_VISIT(((Screen *)self)->description);
    return 0;
}

static void screen_dealloc(PyObject *self)
{
    Screen *s = (Screen *)self;
    PyTypeObject *type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    Py_XDECREF(s->plan);
    Py_XDECREF(s->description);
    PyMem_Free(s->rules.each);
    PyMem_Free(s->keys.each);
    PyMem_Free(s->printer.pieces);
    PyMem_Free(s->values);
    type->tp_free(self);
    Py_DECREF(type);
}

static PyMethodDef screen_methods[] = {
    {"take", screen_take, METH_VARARGS, "What a line prints as; None if it is a suspect."},
    {"encode_run", encode_run, METH_VARARGS, "Encode JSON Lines up to the first suspect."},
    {NULL, NULL, 0, NULL},
};

static PyType_Slot screen_slots[] = {
    {Py_tp_new, screen_new},
    {Py_tp_dealloc, screen_dealloc},
    {Py_tp_traverse, screen_traverse},
    {Py_tp_methods, screen_methods},
    {0, NULL},
};

PyType_Spec screen_spec = {
    .name = "_text.Screen",
    .basicsize = sizeof(Screen),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = screen_slots,
};
