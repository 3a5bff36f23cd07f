/* The Table type: rows gathered as columns of text, in Arrow's layout. An empty cell is null. */
#include "screen.h"

void count_digits(Column *column, Span number)
{
    if (number.length && number.at[0] == '-')
        number = (Span){number.at + 1, number.length - 1};
    Py_ssize_t whole = 0;
    while (whole < number.length && number.at[whole] != '.')
        whole++;
    int places = (int)Py_MAX(number.length - whole - 1, 0);
    whole -= places && whole == 1 && number.at[0] == '0';
    column->whole = Py_MAX(column->whole, (int)whole);
    column->places = Py_MAX(column->places, places);
}

static PyObject *table_append(PyObject *self, PyObject *cells)
{
    Table *table = (Table *)self;
    if (!PyTuple_Check(cells) || PyTuple_GET_SIZE(cells) != table->width)
        return PyErr_Format(PyExc_ValueError, "a row is a tuple of %zd cells", table->width);
    for (Py_ssize_t i = 0; i < table->width; i++) {
        Column *column = &table->columns[i];
        Span text;
        int kind;
        if (!PyArg_Parse(PyTuple_GET_ITEM(cells, i), "(y#i)", &text.at, &text.length, &kind))
            return NULL;
        char *at = bytes_room(&column->text, text.length);
        if (at == NULL)
            return NULL;
        memcpy(at, text.at, text.length);
        column->text.used += text.length;
        if (!table_end_cell(table, column, kind))
            return NULL;
    }
    table->rows++;
    Py_RETURN_NONE;
}

static PyObject *take_column(Column *column, Py_ssize_t rows)
{
    PyObject *validity = PyBytes_FromStringAndSize(NULL, (rows + 7) / 8);
    if (validity == NULL)
        return NULL;
    uint8_t *bits = (uint8_t *)PyBytes_AS_STRING(validity);
    for (Py_ssize_t first = 0; first < rows; first += 8) {
        unsigned byte = 0;
        for (Py_ssize_t row = Py_MIN(first + 8, rows) - 1; row >= first; row--)
            byte = byte << 1 | (column->ends[row + 1] > column->ends[row]);
        bits[first / 8] = (uint8_t)byte;
    }
    PyObject *taken = Py_BuildValue(
        "Ny#y#iii", validity, (const char *)column->ends, (rows + 1) * (Py_ssize_t)sizeof(int32_t),
        column->text.at ? column->text.at : "", (Py_ssize_t)column->ends[rows], column->kinds,
        column->whole, column->places);
    column->text.used = column->kinds = column->whole = column->places = 0;
    return taken;
}

static PyObject *table_take(PyObject *self, PyObject *Py_UNUSED(nothing))
{
    Table *table = (Table *)self;
    Py_ssize_t rows = table->rows;
    PyObject *columns = PyList_New(table->width);
    table->rows = 0;
    for (Py_ssize_t i = 0; columns && i < table->width; i++) {
        PyObject *column = take_column(&table->columns[i], rows);
        if (column == NULL)
            Py_CLEAR(columns);
        else
            PyList_SET_ITEM(columns, i, column);
    }
    return columns;
}

static Py_ssize_t table_length(PyObject *self)
{
    return ((Table *)self)->rows;
}

static void table_dealloc(PyObject *self)
{
    Table *table = (Table *)self;
    PyTypeObject *type = Py_TYPE(self);
    for (Py_ssize_t i = 0; i < table->width; i++) {
        PyMem_Free(table->columns[i].text.at);
        PyMem_Free(table->columns[i].ends);
    }
    PyMem_Free(table->columns);
    type->tp_free(self);
    Py_DECREF(type);
}

static PyObject *table_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"width", "room", NULL};
    int width, room;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "ii", names, &width, &room))
        return NULL;
    if (width < 1 || room < 1)
        return PyErr_Format(PyExc_ValueError, "a table needs a column and a row");
    Table *table = (Table *)type->tp_alloc(type, 0);
    if (table == NULL)
        return NULL;
    table->room = room;
    bool made = (table->columns = PyMem_Calloc(width, sizeof(Column)));
    for (; made && table->width < width; table->width++)
        made = (table->columns[table->width].ends = PyMem_Calloc(table->room + 1, sizeof(int32_t)));
    if (made)
        return (PyObject *)table;
    Py_DECREF(table);
    return PyErr_NoMemory();
}

static PyMethodDef table_methods[] = {
    {"append", table_append, METH_O, "Add a row, each cell as its text and its kind."},
    {"take", table_take, METH_NOARGS, "The columns, which leaves the table empty."},
    {NULL, NULL, 0, NULL},
};

static PyType_Slot table_slots[] = {
    {Py_tp_new, table_new},
    {Py_tp_dealloc, table_dealloc},
    {Py_tp_methods, table_methods},
    {Py_sq_length, table_length},
    {0, NULL},
};

PyType_Spec table_spec = {
    .name = "_text.Table",
    .basicsize = sizeof(Table),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = table_slots,
};
