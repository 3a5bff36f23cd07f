/* The extension `_text`, and its Plan type. */
#include "screen.h"

static PyObject *plan_decode(PyObject *self, PyObject *line)
{
    return leave_to_python(decode_record((Plan *)self, line));
}

static PyObject *plan_encode(PyObject *self, PyObject *arguments)
{
    PyObject *record, *source;
    if (!PyArg_UnpackTuple(arguments, "encode", 2, 2, &record, &source))
        return NULL;
    return leave_to_python(encode_record((Plan *)self, record, source));
}

static PyObject *plan_parse(PyObject *self, PyObject *arguments)
{
    Span json, digest;
    JsonForm form;
    PyObject *described;
    if (!PyArg_ParseTuple(arguments, "y#O", &json.at, &json.length, &described) ||
        !json_form_init(&form, described))
        return NULL;
    PyObject *record = parse_record((Plan *)self, &form, json, &digest);
    return leave_to_python(record ? Py_BuildValue("Nz#", record, digest.at, digest.length) : NULL);
}

static PyObject *plan_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"tree", "syntax", "form", "dialect", "secret", "multiply", "units",
                            NULL};
    PyObject *tree, *syntax, *form, *dialect, *secret, *multiply, *units;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "O!OOOOOO!", names, &PyTuple_Type, &tree,
                                     &syntax, &form, &dialect, &secret, &multiply, &PyTuple_Type,
                                     &units) ||
        PyTuple_GetItem(units, MOST_DIGITS) == NULL)
        return NULL;
    Plan *plan = (Plan *)type->tp_alloc(type, 0);
    if (plan == NULL)
        return NULL;
    plan->tree = Py_NewRef(tree);
    plan->form = Py_NewRef(form);
    plan->dialect = Py_NewRef(dialect);
    plan->secret = Py_NewRef(secret);
    plan->multiply = Py_NewRef(multiply);
    plan->units = Py_NewRef(units);
    plan->shared = PyMem_Calloc(SHARED_COUNT, sizeof(PyObject *));
    if (plan->shared == NULL)
        PyErr_NoMemory();
    if (plan->shared == NULL ||
        !(plan->pivot = PyObject_GetAttrString(dialect, "year_pivot")) ||
        !(plan->datetime = import_datetime()) || !compile_plan(plan, syntax))
        Py_CLEAR(plan);
    return (PyObject *)plan;
}

/* There is no tp_clear: a cycle through a plan also runs through a dict or a class. */
static int plan_traverse(PyObject *self, visitproc visit, void *arg)
{
    Plan *plan = (Plan *)self;
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(plan->tree);
    Py_VISIT(plan->form);
    Py_VISIT(plan->dialect);
    Py_VISIT(plan->secret);
    return 0;
}

static void plan_dealloc(PyObject *self)
{
    Plan *plan = (Plan *)self;
    PyTypeObject *type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    Py_XDECREF(plan->tree);
    Py_XDECREF(plan->form);
    Py_XDECREF(plan->dialect);
    Py_XDECREF(plan->pivot);
    Py_XDECREF(plan->secret);
    Py_XDECREF(plan->multiply);
    Py_XDECREF(plan->units);
    for (int i = 0; plan->shared && i < SHARED_COUNT; i++)
        Py_XDECREF(plan->shared[i]);
    PyMem_Free(plan->shared);
    PyMem_Free(plan->steps);
    PyMem_Free(plan->fields);
    type->tp_free(self);
    Py_DECREF(type);
}

static PyMethodDef plan_methods[] = {
    {"decode", plan_decode, METH_O, "The record of a line, or None."},
    {"encode", plan_encode, METH_VARARGS, "The line of a record, or None."},
    {"parse", plan_parse, METH_VARARGS, "The record and digest of a line of JSON, or None."},
    {NULL, NULL, 0, NULL},
};

static PyType_Slot plan_slots[] = {
    {Py_tp_new, plan_new},
    {Py_tp_dealloc, plan_dealloc},
    {Py_tp_traverse, plan_traverse},
    {Py_tp_methods, plan_methods},
    {0, NULL},
};

static PyType_Spec plan_spec = {
    .name = "_text.Plan",
    .basicsize = sizeof(Plan),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = plan_slots,
};

static PyTypeObject *add_type(PyObject *module, PyType_Spec *spec)
{
    PyTypeObject *type = (PyTypeObject *)PyType_FromModuleAndSpec(module, spec, NULL);
    if (type && PyModule_AddType(module, type) < 0)
        Py_CLEAR(type);
    return type;
}

static int module_exec(PyObject *module)
{
    ModuleState *state = PyModule_GetState(module);
    bool added = (state->plan = add_type(module, &plan_spec)) &&
                 (state->screen = add_type(module, &screen_spec)) &&
                 (state->table = add_type(module, &table_spec));
    /* See native/__init__.py. */
    return added ? PyModule_AddIntConstant(module, "INTERFACE", 1) : -1;
}

static int module_traverse(PyObject *module, visitproc visit, void *arg)
{
    ModuleState *state = PyModule_GetState(module);
    Py_VISIT(state->plan);
    Py_VISIT(state->screen);
    Py_VISIT(state->table);
    return 0;
}

static int module_clear(PyObject *module)
{
    ModuleState *state = PyModule_GetState(module);
    Py_CLEAR(state->plan);
    Py_CLEAR(state->screen);
    Py_CLEAR(state->table);
    return 0;
}

static PyMethodDef functions[] = {
    {"take_run", take_run, METH_VARARGS, "Take records up to the first that no screen takes."},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef_Slot module_slots[] = {{Py_mod_exec, module_exec}, {0, NULL}};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "_text",
    .m_size = sizeof(ModuleState),
    .m_methods = functions,
    .m_slots = module_slots,
    .m_traverse = module_traverse,
    .m_clear = module_clear,
};

PyMODINIT_FUNC PyInit__text(void)
{
    return PyModuleDef_Init(&definition);
}
