/* The extension module: see _binary.pyi. */
#include "engine.h"

#include <string.h>

static PyObject *program_new(PyTypeObject *type, PyObject *args, PyObject *kwargs)
{
    static char *keys[] = {"plan", "size", "variant", NULL};
    PyObject *plan, *variant;
    Py_ssize_t size;
    if (!PyArg_ParseTupleAndKeywords(args, kwargs, "OnO:Program", keys, &plan, &size, &variant))
        return NULL;
    Program *self = (Program *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->size = size;
    self->variant = Py_NewRef(variant);
    if (parse_node(&self->root, plan, NULL, size) < 0) {
        Py_DECREF(self);
        return NULL;
    }
    self->has_late = has_flag_anywhere(&self->root, FLAG_LATE);
    return (PyObject *)self;
}

/* Like a tuple it never changes, so it needs no tp_clear: a cycle has a mutable link too. */
static int program_traverse(PyObject *self, visitproc visit, void *arg)
{
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(((Program *)self)->variant);
    return visit_node(&((Program *)self)->root, visit, arg);
}

static void program_dealloc(PyObject *self)
{
    PyTypeObject *type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    free_node(&((Program *)self)->root);
    Py_XDECREF(((Program *)self)->variant);
    type->tp_free(self);
    Py_DECREF(type);
}

int is_program(PyObject *object)
{
    return Py_TYPE(object)->tp_dealloc == program_dealloc;
}

static PyObject *give_way(void)
{
    return forgive_fault() < 0 ? NULL : Py_NewRef(Py_NotImplemented);
}

static Buffer buffer_of(PyObject *bytes)
{
    return (Buffer){bytes, (uint8_t *)PyBytes_AS_STRING(bytes)};
}

static PyObject *decode_bytes(const Program *self, PyObject *bytes)
{
    if (PyBytes_GET_SIZE(bytes) != self->size)
        return NULL;
    Buffer data = buffer_of(bytes);
    PyObject *value = decode_node(&self->root, &data);
    if (!value || self->root.kind != KIND_OBJECT || value == Py_None)
        return value;
    PyObject *origin =
        self->variant == Py_None ? Py_NewRef(bytes) : PyTuple_Pack(2, bytes, self->variant);
    Py_SETREF(*slot_of(value, self->root.origin_slot), origin);
    if (!origin)
        Py_CLEAR(value);
    return value;
}

PyObject *decode_payload(const Program *self, PyObject *payload)
{
    if (PyBytes_CheckExact(payload))
        return decode_bytes(self, payload);
    int is_bytes = PyByteArray_Check(payload) ||
                   (PyMemoryView_Check(payload) && PyMemoryView_GET_BUFFER(payload)->itemsize == 1);
    /* The object keeps its bytes, so they must not change under it. */
    PyObject *copy = is_bytes ? PyBytes_FromObject(payload) : NULL;
    PyObject *value = copy ? decode_bytes(self, copy) : NULL;
    Py_XDECREF(copy);
    return value;
}

static PyObject *program_decode(PyObject *self, PyObject *payload)
{
    PyObject *value = decode_payload((Program *)self, payload);
    return value ? value : give_way();
}

static int encode_into(const Program *self, PyObject *value, PyObject *origin, const Buffer *out)
{
    if (origin == Py_None) {
        memset(out->bytes, 0, self->size);
        return encode_node(&self->root, value, NULL, out, 0) < 0 ||
               (self->has_late && encode_node(&self->root, value, NULL, out, 1) < 0);
    }
    Buffer old = buffer_of(origin);
    memcpy(out->bytes, old.bytes, self->size);
    return encode_node(&self->root, value, &old, out, 0) < 0 ||
           (self->has_late && encode_node(&self->root, value, out, out, 1) < 0);
}

static PyObject *program_encode(PyObject *object, PyObject *const *args, Py_ssize_t count)
{
    const Program *self = (Program *)object;
    if (count != 2 || (args[1] != Py_None &&
                       (!PyBytes_Check(args[1]) || PyBytes_GET_SIZE(args[1]) != self->size))) {
        PyErr_SetString(PyExc_TypeError, "encode takes a value, and its old bytes or None");
        return NULL;
    }
    /* While the view is held, no Python codec can resize the array. */
    PyObject *array = PyByteArray_FromStringAndSize(NULL, self->size);
    Py_buffer view;
    if (!array || PyObject_GetBuffer(array, &view, PyBUF_WRITABLE) < 0) {
        Py_XDECREF(array);
        return NULL;
    }
    Buffer out = {array, view.buf};
    PyObject *result = encode_into(self, args[0], args[1], &out)
                           ? give_way()
                           : PyBytes_FromStringAndSize(view.buf, self->size);
    PyBuffer_Release(&view);
    Py_DECREF(array);
    return result;
}

static PyMethodDef program_methods[] = {
    {"decode", program_decode, METH_O, NULL},
    {"encode", (PyCFunction)(void (*)(void))program_encode, METH_FASTCALL, NULL},
    {NULL, NULL, 0, NULL},
};

static PyType_Slot program_slots[] = {
    {Py_tp_new, program_new},
    {Py_tp_traverse, program_traverse},
    {Py_tp_dealloc, program_dealloc},
    {Py_tp_methods, program_methods},
    {0, NULL},
};

static PyType_Spec program_spec = {
    .name = "_binary.Program",
    .basicsize = sizeof(Program),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = program_slots,
};

static int add_type(PyObject *module, PyType_Spec *spec)
{
    PyObject *type = PyType_FromModuleAndSpec(module, spec, NULL);
    int result = type ? PyModule_AddType(module, (PyTypeObject *)type) : -1;
    Py_XDECREF(type);
    return result;
}

static int fill_module(PyObject *module)
{
    if (import_datetime() < 0 || add_type(module, &program_spec) < 0)
        return -1;
    if (add_type(module, &shortcut_spec) < 0)
        return -1;
    return PyModule_AddIntConstant(module, "INTERFACE", 1); /* see native/__init__.py */
}

static PyModuleDef_Slot module_slots[] = {{Py_mod_exec, fill_module}, {0, NULL}};

static PyModuleDef module_definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "_binary",
    .m_doc = "Decodes and encodes binary layouts.",
    .m_slots = module_slots,
};

PyMODINIT_FUNC PyInit__binary(void)
{
    return PyModuleDef_Init(&module_definition);
}
