/* The extension `_columns`: see _columns.pyi. */
#include "columns.h"

typedef struct {
    PyTypeObject *batch_type;
} State;

static bool is_unlocked(const Batch *batch)
{
    if (batch->locked)
        PyErr_SetString(PyExc_RuntimeError, "the batch is being filled, or has been exported");
    return !batch->locked;
}

static PyObject *batch_take(PyObject *self, PyObject *arguments)
{
    Batch *batch = (Batch *)self;
    const Plan *plan = batch->plan;
    Py_buffer view;
    int told = -1;
    if (!is_unlocked(batch) || !PyArg_ParseTuple(arguments, "y*|i", &view, &told))
        return NULL;
    Span data = {view.buf, view.len};
    Py_ssize_t taken = 0;
    batch->locked = true;
    Py_BEGIN_ALLOW_THREADS
    if (data.length && (plan->record_size || plan->syntax.size))
        taken = plan->record_size ? take_records(batch, data) : take_lines(batch, data, told);
    Py_END_ALLOW_THREADS
    batch->locked = false;
    PyBuffer_Release(&view);
    return taken < 0 ? PyErr_NoMemory() : PyLong_FromSsize_t(taken);
}

static PyObject *batch_add(PyObject *self, PyObject *row)
{
    Batch *batch = (Batch *)self;
    return is_unlocked(batch) && batch_append(batch, row) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *batch_export(PyObject *self, PyObject *Py_UNUSED(ignored))
{
    Batch *batch = (Batch *)self;
    if (!batch->exported && !is_unlocked(batch))
        return NULL;
    batch->locked = batch->exported = true;
    return export_array(batch);
}

static PyObject *batch_lines(PyObject *self, PyObject *Py_UNUSED(ignored))
{
    return PyLong_FromLongLong(((Batch *)self)->lines);
}

static Py_ssize_t batch_length(PyObject *self)
{
    return (Py_ssize_t)((Batch *)self)->rows;
}

static void free_object(PyObject *self)
{
    PyTypeObject *type = Py_TYPE(self);
    type->tp_free(self);
    Py_DECREF(type);
}

static void batch_dealloc(PyObject *self)
{
    Batch *batch = (Batch *)self;
    arena_release(batch->arena);
    free(batch->stores);
    Py_DECREF(batch->plan);
    free_object(self);
}

static PyObject *plan_batch(PyObject *self, PyObject *argument)
{
    int expected;
    if (!PyArg_Parse(argument, "i", &expected))
        return NULL;
    PyTypeObject *type = ((State *)PyType_GetModuleState(Py_TYPE(self)))->batch_type;
    Batch *batch = (Batch *)type->tp_alloc(type, 0);
    if (batch == NULL)
        return NULL;
    batch->plan = (Plan *)Py_NewRef(self);
    batch->capacity = Py_MAX(expected, 0);
    bool ready;
    Py_BEGIN_ALLOW_THREADS
    batch->arena = arena_new((size_t)batch->capacity * batch->plan->shown * 4);
    ready = batch->arena && batch_reserve(batch, 0);
    Py_END_ALLOW_THREADS
    if (!ready)
        Py_SETREF(batch, (Batch *)PyErr_NoMemory());
    return (PyObject *)batch;
}

static PyObject *plan_kernels(PyObject *self, PyObject *Py_UNUSED(ignored))
{
    return PyUnicode_FromString(((Plan *)self)->kernels->name);
}

static PyObject *plan_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"columns", "lines", "record_size", "vector", NULL};
    PyObject *columns, *lines = Py_None;
    int record_size = 0, vector = true;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "O!|$Oip", names, &PyTuple_Type, &columns,
                                     &lines, &record_size, &vector))
        return NULL;
    Plan *plan = (Plan *)type->tp_alloc(type, 0);
    if (plan == NULL)
        return NULL;
    plan->record_size = record_size;
    plan->kernels = vector && vector_kernels() ? vector_kernels() : &PORTABLE_KERNELS;
    if (!(plan->description = PyTuple_Pack(2, columns, lines)) || !plan_init(plan, columns, lines))
        Py_CLEAR(plan);
    return (PyObject *)plan;
}

static void plan_dealloc(PyObject *self)
{
    Py_XDECREF(((Plan *)self)->description);
    PyMem_Free(((Plan *)self)->columns);
    PyMem_Free(((Plan *)self)->repeats);
    PyMem_Free(((Plan *)self)->blanks);
    free_object(self);
}

static PyObject *schema_capsule(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *fields;
    return PyArg_ParseTuple(arguments, "O!", &PyTuple_Type, &fields) ? export_schema(fields) : NULL;
}

static PyObject *stream_capsule(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *fields, *arrays;
    if (!PyArg_ParseTuple(arguments, "O!O", &PyTuple_Type, &fields, &arrays) ||
        !(arrays = PyObject_GetIter(arrays)))
        return NULL;
    Py_SETREF(arrays, export_stream(fields, arrays));
    return arrays;
}

static PyMethodDef batch_methods[] = {
    {"take", batch_take, METH_VARARGS, "Read usual records, and return their size in bytes."},
    {"lines", batch_lines, METH_NOARGS, "How many lines `take` has read."},
    {"append", batch_add, METH_O, "Add a row of packed cells."},
    {"export", batch_export, METH_NOARGS, "The batch as an array capsule."},
    {NULL, NULL, 0, NULL},
};

static PyMethodDef plan_methods[] = {
    {"batch", plan_batch, METH_O, "An empty batch that expects so many rows."},
    {"kernels", plan_kernels, METH_NOARGS, "The name of the kernels in use."},
    {NULL, NULL, 0, NULL},
};

static PyMethodDef functions[] = {
    {"schema_capsule", schema_capsule, METH_VARARGS, "A schema from names and formats."},
    {"stream_capsule", stream_capsule, METH_VARARGS, "A stream of array capsules."},
    {NULL, NULL, 0, NULL},
};

#define TYPE_FLAGS (Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE)

static PyType_Slot batch_slots[] = {
    {Py_tp_dealloc, batch_dealloc}, {Py_tp_methods, batch_methods}, {Py_sq_length, batch_length},
    {0, NULL},
};
static PyType_Spec batch_spec = {
    "_columns.Batch", sizeof(Batch), 0, TYPE_FLAGS | Py_TPFLAGS_DISALLOW_INSTANTIATION, batch_slots,
};

static PyType_Slot plan_slots[] = {
    {Py_tp_new, plan_new}, {Py_tp_dealloc, plan_dealloc}, {Py_tp_methods, plan_methods}, {0, NULL},
};
static PyType_Spec plan_spec = {"_columns.Plan", sizeof(Plan), 0, TYPE_FLAGS, plan_slots};

static int module_exec(PyObject *module)
{
    State *state = PyModule_GetState(module);
    state->batch_type = (PyTypeObject *)PyType_FromModuleAndSpec(module, &batch_spec, NULL);
    PyObject *plan = state->batch_type ? PyType_FromModuleAndSpec(module, &plan_spec, NULL) : NULL;
    int status = plan ? PyModule_AddObjectRef(module, "Plan", plan) : -1;
    Py_XDECREF(plan);
    /* See native/__init__.py. */
    return status < 0 ? -1 : PyModule_AddIntConstant(module, "INTERFACE", 1);
}

static int module_traverse(PyObject *module, visitproc visit, void *arg)
{
    Py_VISIT(((State *)PyModule_GetState(module))->batch_type);
    return 0;
}

static int module_clear(PyObject *module)
{
    Py_CLEAR(((State *)PyModule_GetState(module))->batch_type);
    return 0;
}

static PyModuleDef_Slot module_slots[] = {{Py_mod_exec, module_exec}, {0, NULL}};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,   .m_name = "_columns",          .m_size = sizeof(State),
    .m_methods = functions,  .m_traverse = module_traverse, .m_clear = module_clear,
    .m_slots = module_slots,
};

PyMODINIT_FUNC PyInit__columns(void)
{
    return PyModuleDef_Init(&definition);
}
