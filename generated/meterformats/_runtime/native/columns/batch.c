/* The buffers of a batch. */
#include "columns.h"

static bool grow(Batch *batch, Buffer *buffer, size_t used, size_t capacity)
{
    char *data = arena_allocate(batch->arena, capacity);
    if (data == NULL)
        return false;
    if (used)
        memcpy(data, buffer->data, used);
    *buffer = (Buffer){data, capacity};
    return true;
}

/* With a word to spare for `put_bits`. */
static size_t bitmap_size(int64_t rows)
{
    return (size_t)(rows / 64 + 2) * 8;
}

static size_t values_size(const Column *column, int64_t rows)
{
    if (column->width == WIDTH_BIT)
        return bitmap_size(rows);
    return (size_t)(column->width == WIDTH_TEXT ? (rows + 1) * 4 : rows * column->width) + SLACK;
}

/* A new batch holds in `capacity` the number of rows that it expects. */
bool batch_reserve(Batch *batch, int count)
{
    bool is_new = batch->stores == NULL;
    if (!is_new && batch->rows + count <= batch->capacity)
        return true;
    if (is_new && !(batch->stores = calloc(batch->plan->count + 1, sizeof(Store))))
        return false;
    int64_t rows = is_new ? batch->capacity + TILE : 2 * batch->capacity;
    for (Py_ssize_t i = 0; i < batch->plan->shown; i++) {
        const Column *column = &batch->plan->columns[i];
        Store *store = &batch->stores[i];
        size_t bits = is_new ? 0 : bitmap_size(batch->capacity);
        size_t values = is_new ? 0 : values_size(column, batch->capacity);
        if (!grow(batch, &store->validity, bits, bitmap_size(rows)) ||
            !grow(batch, &store->values, values, values_size(column, rows)))
            return false;
        if (is_new) {
            memset(store->validity.data, 0, 8);
            memset(store->values.data, 0, 8);
        }
    }
    batch->capacity = rows;
    return true;
}

/* Text grows to what the rows so far suggest that the whole batch will need. */
static bool reserve_text(Batch *batch, Buffer *text, size_t used, size_t more)
{
    size_t needed = used + more + SLACK;
    if (needed <= text->capacity)
        return true;
    if (needed > INT32_MAX)
        return false;
    double expected = batch->rows ? 1.1 * used * batch->capacity / batch->rows : 0;
    return grow(batch, text, used, needed + (size_t)Py_MIN(expected, 256.0 * needed));
}

bool batch_open(Batch *batch, Py_ssize_t index, size_t text_size, char *scratch, Output *out)
{
    const Column *column = &batch->plan->columns[index];
    Store *store = &batch->stores[index];
    *out = (Output){.values = scratch};
    if (column->hidden || column->width == WIDTH_BIT)
        return true;
    if (column->width != WIDTH_TEXT) {
        out->values = store->values.data + batch->rows * column->width;
        /* The processor cannot follow as many streams of writes as there are columns. */
        for (int at = 0; at < TILE * column->width; at += 64)
            PREFETCH((void *)((uintptr_t)out->values + TILE * column->width + at), 1);
        return true;
    }
    int32_t *offsets = (int32_t *)store->values.data + batch->rows;
    if (column->masked)
        text_size += TILE * sizeof MASK_TEXT;
    if (column->is_period)
        text_size += TILE * sizeof LONGEST_PERIOD;
    if (!reserve_text(batch, &store->text, *offsets, text_size))
        return false;
    out->values = (char *)offsets;
    out->text = store->text.data;
    return true;
}

/* Bits from `row` on are overwritten, so those of a tile that ended early do no harm. */
static void put_bits(Buffer *bitmap, int64_t row, uint64_t bits)
{
    uint64_t *word = (uint64_t *)bitmap->data + row / 64;
    int shift = (int)(row % 64);
    word[0] = shift ? (word[0] & (UINT64_MAX >> (64 - shift))) | bits << shift : bits;
    word[1] = shift ? bits >> (64 - shift) : 0;
}

void batch_close(Batch *batch, Py_ssize_t index, const Output *out)
{
    const Column *column = &batch->plan->columns[index];
    if (column->hidden)
        return;
    put_bits(&batch->stores[index].validity, batch->rows, out->valid);
    if (column->width == WIDTH_BIT)
        put_bits(&batch->stores[index].values, batch->rows, out->truth);
}

static bool append_value(Batch *batch, Py_ssize_t index, PyObject *value)
{
    int width = batch->plan->columns[index].width;
    Span bytes = PyBytes_Check(value) ? span_of(value) : (Span){"", 0};
    bool fits = PyBytes_Check(value) && (width == WIDTH_TEXT || bytes.length == Py_MAX(width, 1));
    if (value != Py_None && !fits) {
        PyErr_SetString(PyExc_TypeError, "a cell must be None, or bytes that fit its column");
        return false;
    }
    Output out;
    if (!batch_open(batch, index, bytes.length, NULL, &out)) {
        PyErr_NoMemory();
        return false;
    }
    out.valid = value != Py_None;
    if (width == WIDTH_BIT) {
        out.truth = bytes.at[0] != 0;
    } else if (width == WIDTH_TEXT) {
        int32_t *offsets = (int32_t *)out.values;
        memcpy(out.text + offsets[0], bytes.at, bytes.length);
        offsets[1] = offsets[0] + (int32_t)bytes.length;
    } else {
        memset(out.values, 0, width);
        memcpy(out.values, bytes.at, bytes.length);
    }
    batch_close(batch, index, &out);
    return true;
}

bool batch_append(Batch *batch, PyObject *row)
{
    if (!PyList_Check(row) || PyList_GET_SIZE(row) != batch->plan->shown) {
        PyErr_SetString(PyExc_TypeError, "a row must be a list with a cell for each column");
        return false;
    }
    if (!batch_reserve(batch, 1)) {
        PyErr_NoMemory();
        return false;
    }
    for (Py_ssize_t i = 0; i < batch->plan->shown; i++)
        if (!append_value(batch, i, PyList_GET_ITEM(row, i)))
            return false;
    batch->rows++;
    return true;
}
