/* The Screen type: single lines, and runs of lines that are like the one before. */
#include "screen.h"

/* A run ends once it has printed this much, which then is still in the processor's cache. */
#define FULL_OUTPUT (1 << 17)

typedef struct {
    PyObject_HEAD
    Plan *plan;
    PyObject *description; /* owns all that the members below refer to */
    Tests rules;
    Tests keys;       /* what makes a line one of this type and shape */
    PyObject *alike;  /* the same where only Python can tell, or NULL */
    const char *fillers; /* a flag for each byte; a line of only these may be no record */
    Py_ssize_t longest;
    PyObject *digest; /* a function of the checksums and the line, or NULL */
    Printer printer;
    Value *values;
    bool is_busy; /* Python code that it calls must not call it in turn */
} Screen;

/* What is asked of a line, and what comes of it. */
typedef struct {
    int habits;        /* those that are allowed */
    bool is_in_run;    /* its type is not known yet */
    Span digest;       /* what it is said to be, unless `at` is NULL */
    PyObject *records; /* a list to add its record to, or NULL */
} Job;

typedef enum { FAILED = -1, SUSPECT, TAKEN } Outcome;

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

static bool is_alike(const Screen *s, const Line *line, Span raw)
{
    if (is_filling(s, raw) || !tests_pass(&s->keys, line, s->values))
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
    bool passes = (!job->is_in_run || is_alike(s, line, raw)) &&
                  tests_pass(&s->rules, line, s->values) && find_digest(s, raw, &digest);
    if (passes && job->digest.at)
        passes = digest && ascii_of(digest, &spelled) && span_equals(spelled, job->digest);
    passes = passes && (job->records == NULL || add_record(s, raw, job->records));
    Outcome outcome = SUSPECT;
    if (passes)
        outcome = print_row(&s->printer, line, s->values, digest) ? TAKEN : FAILED;
    Py_XDECREF(digest);
    return outcome;
}

static Outcome take_line(Screen *s, Span raw, const Job *job)
{
    Line line;
    bool unusual = false;
    Outcome outcome = SUSPECT;
    if (s->longest && raw.length > s->longest)
        return SUSPECT;
    if (line_open(s->plan, raw, &line) && has_only_habits(&line, job->habits) &&
        read_values(s, &line, &unusual)) {
        outcome = take_values(s, &line, raw, job);
        forget_values(s, unusual ? s->plan->field_count : 0);
    }
    line_close(&line);
    return outcome == SUSPECT && !forget_fault() ? FAILED : outcome;
}

static bool enter(Screen *s)
{
    if (s->is_busy) {
        PyErr_SetString(PyExc_RuntimeError, "a screen takes one line at a time");
        return false;
    }
    s->printer.out.used = 0;
    return s->is_busy = true;
}

/* Gives what was printed. */
static PyObject *leave(Screen *s, Outcome outcome)
{
    s->is_busy = false;
    Bytes out = s->printer.out;
    return outcome == FAILED ? NULL : PyBytes_FromStringAndSize(out.at, out.used);
}

static PyObject *screen_take(PyObject *self, PyObject *arguments)
{
    Screen *s = (Screen *)self;
    Span raw;
    Job job = {0};
    if (!PyArg_ParseTuple(arguments, "y#i", &raw.at, &raw.length, &job.habits) || !enter(s))
        return NULL;
    Outcome outcome = take_line(s, raw, &job);
    PyObject *printed = leave(s, outcome);
    if (printed && outcome == SUSPECT)
        Py_SETREF(printed, Py_NewRef(Py_None));
    return printed;
}

/* A record lies between `prefix` and `end`. It is `size` bytes long, or if that is 0, a line. */
typedef struct {
    Span prefix, end;
    Py_ssize_t size;
} Frame;

/* Returns the number of bytes that the framed record takes, or 0 if `data` starts with none. */
static Py_ssize_t find_record(const Frame *frame, Span data, Span *raw)
{
    Py_ssize_t round = frame->prefix.length + frame->end.length, length = round + frame->size;
    if (frame->size == 0) {
        const char *lf = memchr(data.at, '\n', data.length);
        length = lf ? lf + 1 - data.at : 0;
    }
    if (length <= round || length > data.length)
        return 0;
    *raw = (Span){data.at + frame->prefix.length, length - round};
    bool is_framed = span_equals((Span){data.at, frame->prefix.length}, frame->prefix) &&
                     span_equals((Span){raw->at + raw->length, frame->end.length}, frame->end);
    return is_framed && (frame->size || raw->at[raw->length - 1] != '\r') ? length : 0;
}

static bool is_start(Span data, Py_ssize_t start)
{
    if (start < 0 || start > data.length)
        PyErr_SetString(PyExc_ValueError, "the start lies outside the data");
    return start >= 0 && start <= data.length;
}

static bool has_room(const Printer *printer)
{
    return printer->table ? printer->table->rows < printer->table->room
                          : printer->out.used < FULL_OUTPUT;
}

static PyObject *screen_take_run(PyObject *self, PyObject *arguments)
{
    Screen *s = (Screen *)self;
    Span data, raw;
    Frame frame;
    Job job = {.is_in_run = true};
    Py_ssize_t at, length, count = 0;
    int size;
    if (!PyArg_ParseTuple(arguments, "y#n(y#iy#)i|O!", &data.at, &data.length, &at, &frame.prefix.at,
                          &frame.prefix.length, &size, &frame.end.at, &frame.end.length,
                          &job.habits, &PyList_Type, &job.records) ||
        !is_start(data, at) || !enter(s))
        return NULL;
    frame.size = size;
    Outcome outcome = TAKEN;
    while (has_room(&s->printer) &&
           (length = find_record(&frame, (Span){data.at + at, data.length - at}, &raw)) &&
           (outcome = take_line(s, raw, &job)) == TAKEN) {
        at += length;
        count++;
    }
    return Py_BuildValue("nnN", at, count, leave(s, outcome));
}

static Outcome encode_line(Screen *s, const JsonForm *form, Span json, PyObject *lines,
                           PyObject *records)
{
    Job job = {.habits = ~0, .is_in_run = true};
    PyObject *record = parse_record(s->plan, form, json, &job.digest);
    PyObject *line = record ? encode_record(s->plan, record, Py_None) : NULL;
    Outcome outcome = line ? take_line(s, span_of(line), &job) : forget_fault() ? SUSPECT : FAILED;
    if (outcome == TAKEN &&
        (PyList_Append(lines, line) < 0 || (records && PyList_Append(records, record) < 0)))
        outcome = FAILED;
    Py_XDECREF(record);
    Py_XDECREF(line);
    return outcome;
}

static PyObject *screen_encode_run(PyObject *self, PyObject *arguments)
{
    Screen *s = (Screen *)self;
    Span data;
    JsonForm form;
    Py_ssize_t at;
    PyObject *described, *lines, *records = NULL;
    if (!PyArg_ParseTuple(arguments, "y#nOO!|O!", &data.at, &data.length, &at, &described,
                          &PyList_Type, &lines, &PyList_Type, &records) ||
        !is_start(data, at) || !json_form_init(&form, described) || !enter(s))
        return NULL;
    Outcome outcome = TAKEN;
    const char *lf;
    /* A few bytes of JSON can stand for a long line of blanks. */
    for (Py_ssize_t made = 0; made < FULL_OUTPUT && (lf = memchr(data.at + at, '\n', data.length - at));
         made += s->plan->syntax.size) {
        Span json = {data.at + at, lf - data.at - at};
        if ((outcome = encode_line(s, &form, json, lines, records)) != TAKEN)
            break;
        at += json.length + 1;
    }
    s->is_busy = false;
    return outcome == FAILED ? NULL : PyLong_FromSsize_t(at);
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
    PyMem_Free(s->printer.out.at);
    PyMem_Free(s->values);
    type->tp_free(self);
    Py_DECREF(type);
}

static PyMethodDef screen_methods[] = {
    {"take", screen_take, METH_VARARGS, "What a line prints as; None if it is a suspect."},
    {"take_run", screen_take_run, METH_VARARGS, "Take records up to the first suspect."},
    {"encode_run", screen_encode_run, METH_VARARGS, "Encode JSON Lines up to the first suspect."},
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
