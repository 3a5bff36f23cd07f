/* Turns the tree that text/plans.py describes into steps. */
#include "plan.h"
#include <structmember.h>

static bool add_node(Plan *plan, PyObject *node, Py_ssize_t slot, Span name);

static Py_ssize_t find_slot(PyTypeObject *cls, PyObject *name)
{
    PyObject *found = PyObject_GetAttr((PyObject *)cls, name);
    if (found == NULL)
        return -1;
    Py_ssize_t offset = -1;
    if (Py_IS_TYPE(found, &PyMemberDescr_Type) && PyType_IsSubtype(cls, PyDescr_TYPE(found))) {
        PyMemberDef *member = ((PyMemberDescrObject *)found)->d_member;
        if (member->type == T_OBJECT_EX)
            offset = member->offset;
    }
    Py_DECREF(found);
    if (offset < 0)
        PyErr_Format(PyExc_TypeError, "%s.%S is not a slot", cls->tp_name, name);
    return offset;
}

static bool add_step(Plan *plan, Step step)
{
    Py_ssize_t count = plan->step_count;
    if ((count & (count - 1)) == 0) {
        Step *steps = PyMem_Realloc(plan->steps, (count ? 2 * count : 1) * sizeof(Step));
        if (steps == NULL) {
            PyErr_NoMemory();
            return false;
        }
        plan->steps = steps;
    }
    plan->steps[plan->step_count++] = step;
    return true;
}

static bool is_storable(const Plan *plan, const Step *step)
{
    int size = step->field.size;
    if (step->storage == STORED_TEXT)
        return true;
    if (step->field.kind == T_TEXT || step->field.kind == T_CODE)
        return false;
    if (!plan->is_binary || plan->syntax.delimiter || !step->unpack || !step->pack || size < 1)
        return false;
    if (step->storage == STORED_PACKED)
        return 2 * size <= LONGEST_STORED;
    return step->storage == STORED_OTHER || size <= 8;
}

static bool add_field(Plan *plan, PyObject *node, Step step)
{
    static char *names[] = {"field",  "decode", "encode", "members",  "secret", "checksum",
                            "padded", "stored", "signed", "unpack",   "pack",   "derived",
                            "fits",   "when",   "negative", "places", NULL};
    PyObject *field;
    step.kind = STEP_FIELD;
    step.index = plan->field_count++;
    return read_description(node, "OOOO!ppp|ipOOpO(iO)(iO)(iO)", names, &field, &step.decode,
                            &step.encode, &PyDict_Type, &step.members, &step.is_secret,
                            &step.is_checksum, &step.may_be_padded, &step.storage, &step.is_signed,
                            &step.unpack, &step.pack, &step.is_derived, &step.fits,
                            &step.when.field, &step.when.ask, &step.negative.field,
                            &step.negative.ask, &step.places.field, &step.places.ask) &&
           text_field_init(&step.field, field) && syntax_holds(&plan->syntax, &step.field) &&
           (is_storable(plan, &step) || refuse_description("a stored field")) &&
           add_step(plan, step);
}

static bool add_tuple(Plan *plan, PyObject *items, Step step)
{
    step.kind = STEP_TUPLE;
    step.count = PyList_GET_SIZE(items);
    bool added = add_step(plan, step);
    for (Py_ssize_t i = 0; added && i < step.count; i++)
        added = add_node(plan, PyList_GET_ITEM(items, i), 0, (Span){"", 0});
    return added;
}

static bool add_object(Plan *plan, PyObject *node, Step step)
{
    PyObject *members, *name, *member;
    if (!PyArg_ParseTuple(node, "O!O!O!", &PyType_Type, &step.cls, &PyDict_Type, &members,
                          &PyTuple_Type, &step.others))
        return false;
    step.kind = STEP_OBJECT;
    step.count = PyDict_GET_SIZE(members);
    step.others = PyTuple_GET_SIZE(step.others) ? step.others : NULL;
    bool added = add_step(plan, step);
    for (Py_ssize_t at = 0; added && PyDict_Next(members, &at, &name, &member);) {
        Span spelled;
        Py_ssize_t offset = find_slot(step.cls, name);
        added = offset >= 0 && (spelled.at = PyUnicode_AsUTF8AndSize(name, &spelled.length)) &&
                add_node(plan, member, offset, spelled);
    }
    return added;
}

static bool add_node(Plan *plan, PyObject *node, Py_ssize_t slot, Span name)
{
    Py_ssize_t first = plan->step_count;
    Step step = {.slot = slot, .name = name};
    bool added = PyTuple_Check(node)  ? add_object(plan, node, step)
                 : PyList_Check(node) ? add_tuple(plan, node, step)
                                      : add_field(plan, node, step);
    if (added)
        plan->steps[first].span = plan->step_count - first;
    return added;
}

static bool is_linkable(const Plan *plan, Link link)
{
    return link.ask == NULL || (link.field >= 0 && link.field < plan->field_count);
}

static bool list_fields(Plan *plan)
{
    plan->fields = PyMem_Calloc(plan->field_count + 1, sizeof(Step *));
    if (plan->fields == NULL)
        return PyErr_NoMemory();
    for (const Step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        if (step->kind != STEP_FIELD)
            continue;
        plan->fields[step->index] = step;
        plan->is_linked |= step->is_derived || step->fits || step->when.ask;
        plan->has_conditions |= step->when.ask || step->negative.ask;
        if (!is_linkable(plan, step->when) || !is_linkable(plan, step->negative) ||
            !is_linkable(plan, step->places))
            return refuse_description("a link");
    }
    return true;
}

static bool read_form(Plan *plan)
{
    static char *names[] = {"encoding", "binary",   "overlaps", "runs_on", "quotes",
                            "encodes",  "to_ascii", "of_ascii", NULL};
    Py_ssize_t bytes = 256, characters = 128;
    return read_description(plan->form, "zppppp|y#y#", names, &plan->encoding, &plan->is_binary,
                            &plan->overlaps, &plan->may_run_on, &plan->adds_quotes, &plan->encodes,
                            &plan->to_ascii, &bytes, &plan->of_ascii, &characters) &&
           ((bytes == 256 && characters == 128) || refuse_description("a code page"));
}

bool compile_plan(Plan *plan, PyObject *syntax)
{
    if (!syntax_init(&plan->syntax, syntax) || !read_form(plan) ||
        !add_node(plan, plan->tree, 0, (Span){"", 0}) || !list_fields(plan))
        return false;
    PyObject *name = PyUnicode_FromString("_source");
    if (name == NULL)
        return false;
    plan->source_slot = find_slot(plan->steps[0].cls, name);
    Py_DECREF(name);
    return plan->source_slot >= 0;
}
