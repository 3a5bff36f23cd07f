/* Runs of records, each of which passes a screen. */
#include "screen.h"

/* A run ends once it has made this much, which then is still in the processor's cache. */
#define FULL_OUTPUT (1 << 17)
#define MOST_CHOICES 255 /* a byte tells which was taken */

/* Its records follow `prefix`, and are `size` bytes long, or if that is 0, lines. */
typedef struct {
    Screen *screen;
    Span prefix;
    int size;
    Job job;
    int successor; /* the choice that came next the last time, and so is tried first */
} Choice;

static bool choice_init(Choice *c, const ModuleState *state, PyObject *described, Job job)
{
    int keeps_records;
    *c = (Choice){.job = job};
    if (!PyArg_Parse(described, "(O!y#iip)", state->screen, &c->screen, &c->prefix.at,
                     &c->prefix.length, &c->size, &c->job.habits, &keeps_records))
        return false;
    c->job.records = keeps_records ? job.records : NULL;
    return true;
}

/* Returns how many bytes the record takes with all round it, or 0 if `data` starts with none. */
static Py_ssize_t find_record(const Choice *c, Span end, Span data, Span *raw)
{
    Py_ssize_t round = c->prefix.length + end.length, length = round + c->size;
    if (c->size == 0) {
        const char *lf = memchr(data.at, '\n', data.length);
        length = lf ? lf + 1 - data.at : 0;
    }
    if (length <= round || length > data.length)
        return 0;
    *raw = (Span){data.at + c->prefix.length, length - round};
    bool is_framed = span_equals((Span){data.at, c->prefix.length}, c->prefix) &&
                     span_equals((Span){raw->at + raw->length, end.length}, end);
    return is_framed && (c->size || raw->at[raw->length - 1] != '\r') ? length : 0;
}

/* Moves `data` past the record that it takes. */
static Outcome take_record(const Choice *c, Span end, Span *data)
{
    Span raw;
    const Table *table = c->screen->printer.table;
    Py_ssize_t length = table && table->rows == table->room ? 0 : find_record(c, end, *data, &raw);
    Outcome outcome = length ? take_line(c->screen, raw, &c->job) : SUSPECT;
    if (outcome == TAKEN)
        *data = (Span){data->at + length, data->length - length};
    return outcome;
}

static bool take_records(Choice *choices, int count, Span end, Span *data, Bytes *chosen)
{
    for (Choice *last = &choices[count - 1]; last->job.out->used < FULL_OUTPUT;) {
        Outcome outcome = SUSPECT;
        int next = last->successor;
        for (int tried = 0; tried < count; tried++, next = next + 1 < count ? next + 1 : 0)
            if ((outcome = take_record(&choices[next], end, data)) != SUSPECT)
                break;
        if (outcome != TAKEN)
            return outcome == SUSPECT;
        if (!bytes_room(chosen, 1))
            return false;
        chosen->at[chosen->used++] = (char)next;
        last->successor = next;
        last = &choices[next];
    }
    return true;
}

static bool start_at(Span *data, Py_ssize_t start)
{
    if (start < 0 || start > data->length) {
        PyErr_SetString(PyExc_ValueError, "the start lies outside the data");
        return false;
    }
    *data = (Span){data->at + start, data->length - start};
    return true;
}

PyObject *take_run(PyObject *module, PyObject *arguments)
{
    const ModuleState *state = PyModule_GetState(module);
    Choice choices[MOST_CHOICES];
    Span end, data;
    Py_ssize_t start;
    Bytes out = {0}, chosen = {0};
    Job job = {.is_in_run = true, .out = &out};
    PyObject *described, *result = NULL;
    if (!PyArg_ParseTuple(arguments, "O!y#y#nO!", &PyTuple_Type, &described, &end.at, &end.length,
                          &data.at, &data.length, &start, &PyList_Type, &job.records))
        return NULL;
    const char *first = data.at;
    int count = (int)Py_MIN(PyTuple_GET_SIZE(described), MOST_CHOICES);
    for (int i = 0; i < count; i++) {
        if (!choice_init(&choices[i], state, PyTuple_GET_ITEM(described, i), job))
            return NULL;
        choices[i].successor = i;
    }
    if (start_at(&data, start) && (!count || take_records(choices, count, end, &data, &chosen)))
        result = Py_BuildValue("nNN", data.at - first,
                               PyBytes_FromStringAndSize(chosen.at, chosen.used),
                               PyBytes_FromStringAndSize(out.at, out.used));
    PyMem_Free(out.at);
    PyMem_Free(chosen.at);
    return result;
}

static Outcome encode_line(Screen *s, const JsonForm *form, Span json, PyObject *lines,
                           PyObject *records)
{
    Bytes unused = {0};
    Job job = {.habits = ~0, .is_in_run = true, .out = &unused};
    PyObject *record = parse_record(s->plan, form, json, &job.digest);
    PyObject *line = record ? encode_record(s->plan, record, Py_None) : NULL;
    Outcome outcome = line ? take_line(s, span_of(line), &job) : forget_fault() ? SUSPECT : FAILED;
    if (outcome == TAKEN &&
        (PyList_Append(lines, line) < 0 || (records && PyList_Append(records, record) < 0)))
        outcome = FAILED;
    Py_XDECREF(record);
    Py_XDECREF(line);
    PyMem_Free(unused.at);
    return outcome;
}

PyObject *encode_run(PyObject *screen, PyObject *arguments)
{
    Screen *s = (Screen *)screen;
    Span data;
    JsonForm form;
    Py_ssize_t start;
    PyObject *described, *lines, *records = NULL;
    if (!PyArg_ParseTuple(arguments, "y#nOO!|O!", &data.at, &data.length, &start, &described,
                          &PyList_Type, &lines, &PyList_Type, &records))
        return NULL;
    const char *first = data.at, *lf;
    if (!start_at(&data, start) || !json_form_init(&form, described))
        return NULL;
    /* A few bytes of JSON can stand for a long line of blanks. */
    for (Py_ssize_t made = 0; made < FULL_OUTPUT; made += s->plan->syntax.size) {
        if ((lf = memchr(data.at, '\n', data.length)) == NULL)
            break;
        Outcome outcome = encode_line(s, &form, (Span){data.at, lf - data.at}, lines, records);
        if (outcome == FAILED)
            return NULL;
        if (outcome == SUSPECT)
            break;
        start_at(&data, lf + 1 - data.at);
    }
    return PyLong_FromSsize_t(data.at - first);
}
