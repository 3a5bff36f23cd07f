/* A class's `decode` or `decode_lenient`. It takes the arguments of a classmethod, and leaves all
 * but plain successes to the Python function that it stands in for. */
#include "engine.h"

#include <stddef.h>
#include <string.h>
#include <structmember.h>

typedef struct {
    PyObject_HEAD
    vectorcallfunc call;
    PyObject *dict; /* for the name, docstring and signature of `general` */
    PyObject *general, *find;
    PyObject *assumed, *by_variant; /* a Program, and those that `find` has given so far */
    int lenient;
} Shortcut;

static int is_named(PyObject *name, const char *text, Py_ssize_t length)
{
    return PyUnicode_IS_ASCII(name) && PyUnicode_GET_LENGTH(name) == length &&
           !memcmp(PyUnicode_DATA(name), text, length);
}

/* Whether the arguments after the class are a payload and, by name, perhaps a variant. */
static int sort_arguments(PyObject *const *args, Py_ssize_t count, PyObject *names,
                          PyObject **payload, PyObject **variant)
{
    *payload = count == 2 ? args[1] : NULL;
    *variant = Py_None;
    for (Py_ssize_t i = 0; names && i < PyTuple_GET_SIZE(names); i++) {
        PyObject *name = PyTuple_GET_ITEM(names, i);
        if (is_named(name, "variant", 7))
            *variant = args[count + i];
        else if (!*payload && is_named(name, "payload", 7))
            *payload = args[count + i];
        else
            return 0;
    }
    return count <= 2 && *payload;
}

/* A borrowed Program, or NULL. `find` raises for an unknown variant, so the table stays small. */
static PyObject *program_for(Shortcut *self, PyObject *variant)
{
    if (variant == Py_None)
        return self->assumed;
    if (!PyUnicode_CheckExact(variant))
        return NULL;
    PyObject *program = PyDict_GetItemWithError(self->by_variant, variant);
    if (!program && !PyErr_Occurred()) {
        PyObject *found = PyObject_CallOneArg(self->find, variant);
        program = found ? PyDict_SetDefault(self->by_variant, variant, found) : NULL;
        Py_XDECREF(found);
    }
    return program && Py_IS_TYPE(program, Py_TYPE(self->assumed)) ? program : NULL;
}

static PyObject *with_no_problems(PyObject *value)
{
    PyObject *problems = PyList_New(0);
    PyObject *pair = problems ? PyTuple_Pack(2, value, problems) : NULL;
    Py_XDECREF(problems);
    Py_DECREF(value);
    return pair;
}

static PyObject *call(PyObject *object, PyObject *const *args, size_t flagged, PyObject *names)
{
    Shortcut *self = (Shortcut *)object;
    Py_ssize_t count = PyVectorcall_NARGS(flagged);
    PyObject *payload, *variant;
    if (count && args[0] == ((Program *)self->assumed)->root.cls &&
        sort_arguments(args, count, names, &payload, &variant)) {
        PyObject *program = program_for(self, variant);
        PyObject *value = program ? decode_payload((Program *)program, payload) : NULL;
        if (value)
            return self->lenient ? with_no_problems(value) : value;
        if (forgive_fault() < 0)
            return NULL;
    }
    return PyObject_Vectorcall(self->general, args, flagged, names);
}

static PyObject *shortcut_new(PyTypeObject *type, PyObject *args, PyObject *kwargs)
{
    static char *keys[] = {"program", "general", "find", "lenient", NULL};
    PyObject *program, *general, *find;
    int lenient;
    if (!PyArg_ParseTupleAndKeywords(args, kwargs, "OOOp:Shortcut", keys, &program, &general, &find,
                                     &lenient))
        return NULL;
    if (!is_program(program))
        return PyErr_Format(PyExc_TypeError, "a shortcut needs a Program");
    Shortcut *self = (Shortcut *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->call = call;
    self->assumed = Py_NewRef(program);
    self->general = Py_NewRef(general);
    self->find = Py_NewRef(find);
    self->lenient = lenient;
    if (!(self->by_variant = PyDict_New()))
        Py_CLEAR(self);
    return (PyObject *)self;
}

/* A cycle passes through a class or a dict, which can be cleared, so this needs no tp_clear. */
static int shortcut_traverse(PyObject *object, visitproc visit, void *arg)
{
    Shortcut *self = (Shortcut *)object;
    PyObject *held[] = {self->dict, self->general, self->find, self->assumed, self->by_variant};
    for (size_t i = 0; i < sizeof held / sizeof *held; i++)
        Py_VISIT(held[i]);
    Py_VISIT(Py_TYPE(self));
    return 0;
}

static void shortcut_dealloc(PyObject *object)
{
    Shortcut *self = (Shortcut *)object;
    PyTypeObject *type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    PyObject *held[] = {self->dict, self->general, self->find, self->assumed, self->by_variant};
    for (size_t i = 0; i < sizeof held / sizeof *held; i++)
        Py_XDECREF(held[i]);
    type->tp_free(self);
    Py_DECREF(type);
}

/* Like a function, it is pickled by name. */
static PyObject *shortcut_reduce(PyObject *self, PyObject *Py_UNUSED(ignored))
{
    return PyObject_GetAttrString(self, "__qualname__");
}

static PyMethodDef methods[] = {
    {"__reduce__", shortcut_reduce, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyMemberDef members[] = {
    {"__vectorcalloffset__", T_PYSSIZET, offsetof(Shortcut, call), READONLY, NULL},
    {"__dictoffset__", T_PYSSIZET, offsetof(Shortcut, dict), READONLY, NULL},
    {NULL, 0, 0, 0, NULL},
};

static PyGetSetDef attributes[] = {
    {"__dict__", PyObject_GenericGetDict, NULL, NULL, NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

static PyType_Slot slots[] = {
    {Py_tp_new, shortcut_new},
    {Py_tp_call, PyVectorcall_Call},
    {Py_tp_traverse, shortcut_traverse},
    {Py_tp_dealloc, shortcut_dealloc},
    {Py_tp_methods, methods},
    {Py_tp_members, members},
    {Py_tp_getset, attributes},
    {0, NULL},
};

PyType_Spec shortcut_spec = {
    .name = "_binary.Shortcut",
    .basicsize = sizeof(Shortcut),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE |
             Py_TPFLAGS_HAVE_VECTORCALL,
    .slots = slots,
};
