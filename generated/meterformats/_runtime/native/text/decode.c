/* A line to an object. */
#include "plan.h"

static PyObject *share(PyObject **slot, PyObject *made)
{
    if (slot != NULL)
        Py_XSETREF(*slot, Py_XNewRef(made));
    return made;
}

static PyObject *make_text(const Plan *plan, Span s)
{
    if (s.length != 2 || s.at[0] < ' ' || s.at[1] < ' ')
        return new_text(s);
    PyObject **slot = &plan->shared[SHARED_PAIRS + (s.at[0] - ' ') * PRINTABLE + (s.at[1] - ' ')];
    return *slot ? Py_NewRef(*slot) : share(slot, new_text(s));
}

static PyObject *call_with_text(PyObject *callable, Span s)
{
    PyObject *text = new_text(s);
    PyObject *result = text ? PyObject_CallOneArg(callable, text) : NULL;
    Py_XDECREF(text);
    return result;
}

static PyObject *make_code(const Plan *plan, const Step *step, Span s)
{
    PyObject *text = make_text(plan, s);
    PyObject *member = text ? PyDict_GetItem(step->members, text) : NULL;
    if (member != NULL)
        Py_SETREF(text, Py_NewRef(member));
    return text;
}

static PyObject *make_integer(Scanned number)
{
    return PyLong_FromLongLong((number.negative ? -1 : 1) * (long long)number.digits);
}

/* Multiplying is quicker than having Decimal parse the text again. */
static PyObject *make_decimal(const Plan *plan, Scanned number)
{
    bool is_small = !number.places && !number.negative && number.digits < SMALL_DECIMALS;
    PyObject **slot = is_small ? &plan->shared[SHARED_DECIMALS + number.digits] : NULL;
    if (slot && *slot)
        return Py_NewRef(*slot);
    PyObject *factors[] = {PyTuple_GET_ITEM(plan->units, number.places), make_integer(number)};
    PyObject *product = factors[1] ? PyObject_Vectorcall(plan->multiply, factors, 2, NULL) : NULL;
    Py_XDECREF(factors[1]);
    return share(slot, product);
}

static PyObject *make_moment(const Plan *plan, const TextField *f, Calendar c)
{
    PyDateTime_CAPI *api = plan->datetime;
    PyObject *zone = f->utc ? api->TimeZone_UTC : Py_None;
    if (f->kind == T_DATE)
        return api->Date_FromDate(c.year, c.month, c.day, api->DateType);
    if (f->kind == T_TIME) {
        bool is_plain = !c.second && !f->utc;
        PyObject **slot = is_plain ? &plan->shared[SHARED_TIMES + c.hour * 60 + c.minute] : NULL;
        if (slot && *slot)
            return Py_NewRef(*slot);
        return share(slot, api->Time_FromTime(c.hour, c.minute, c.second, 0, zone, api->TimeType));
    }
    return api->DateTime_FromDateAndTime(c.year, c.month, c.day, c.hour, c.minute, c.second, 0,
                                         zone, api->DateTimeType);
}

INLINE PyObject *make_usual(const Plan *plan, const Step *step, const Value *v)
{
    const TextField *f = &step->field;
    switch (v->kind) {
    case V_TEXT:
        if (f->kind == T_CODE)
            return make_code(plan, step, v->text);
        return f->secret ? call_with_text(plan->secret, v->text) : make_text(plan, v->text);
    case V_FLAG:
        return Py_NewRef(v->flag ? Py_True : Py_False);
    case V_NUMBER:
        return f->kind == T_INTEGER ? make_integer(v->number) : make_decimal(plan, v->number);
    case V_MOMENT:
        return make_moment(plan, f, v->calendar);
    default:
        Py_RETURN_NONE;
    }
}

PyObject *make_value(const Plan *plan, const Step *step, const Value *v)
{
    return make_usual(plan, step, v);
}

PyObject *ask_value(const Line *line, const Step *step, Span text)
{
    /* Python's field alone would not know of the others. */
    PyObject *arguments[] = {step->is_derived ? NULL : line_string(line, text), line->plan->pivot};
    PyObject *value = arguments[0] ? PyObject_Vectorcall(step->decode, arguments, 2, NULL) : NULL;
    Py_XDECREF(arguments[0]);
    return value;
}

PyObject *decode_field(const Line *line, const Step *step)
{
    Value v;
    read_value(line, step, &v);
    return v.kind == V_UNUSUAL ? ask_value(line, step, v.text) : make_usual(line->plan, step, &v);
}

bool fill_defaults(const Step *step, PyObject *object)
{
    PyObject *blank = PyObject_CallNoArgs((PyObject *)step->cls);
    bool filled = blank && Py_IS_TYPE(blank, step->cls);
    const Step *member = step + 1;
    for (Py_ssize_t i = 0; filled && i < step->count; i++, member += member->span)
        if (SLOT(object, member->slot) == NULL)
            filled = (SLOT(object, member->slot) = Py_XNewRef(SLOT(blank, member->slot)));
    for (Py_ssize_t i = 0; filled && step->others && i < PyTuple_GET_SIZE(step->others); i++) {
        PyObject *name = PyTuple_GET_ITEM(step->others, i), *value = PyObject_GetAttr(blank, name);
        filled = value && PyObject_SetAttr(object, name, value) == 0;
        Py_XDECREF(value);
    }
    Py_XDECREF(blank);
    return filled;
}

/* Makes the object or tuple at `*cursor`, and moves past it and its members. */
static PyObject *decode_whole(const Step **cursor, const Line *line)
{
    const Step *step = (*cursor)++;
    bool is_tuple = step->kind == STEP_TUPLE;
    PyObject *whole = is_tuple ? PyTuple_New(step->count) : step->cls->tp_alloc(step->cls, 0);
    for (Py_ssize_t i = 0; whole != NULL && i < step->count; i++) {
        const Step *member = *cursor;
        PyObject *value = member->kind == STEP_FIELD ? decode_field(line, (*cursor)++)
                                                     : decode_whole(cursor, line);
        if (value == NULL)
            Py_CLEAR(whole);
        else if (is_tuple)
            PyTuple_SET_ITEM(whole, i, value);
        else
            SLOT(whole, member->slot) = value;
    }
    if (whole && step->others && !fill_defaults(step, whole))
        Py_CLEAR(whole);
    return whole;
}

PyObject *decode_record(const Plan *plan, PyObject *source)
{
    Line line;
    const Step *cursor = plan->steps;
    PyObject *record = line_open_object(plan, source, &line) ? decode_whole(&cursor, &line) : NULL;
    line_close(&line);
    if (record && !(SLOT(record, plan->source_slot) = PyTuple_Pack(2, source, plan->dialect)))
        Py_CLEAR(record);
    return record;
}
