/* Reads the description of a set of columns, and checks all that the kernels rely on. */
#include "columns.h"

/* Gathers each token's digits into a pair of bytes; a century goes into pair 0. */
static void order_mask(Column *column)
{
    Span mask = column->text.mask;
    int placed[M_TOKENS] = {[M_YEAR] = -2};
    memset(column->mask_order, 0x80, sizeof column->mask_order);
    for (int i = 0; i < mask.length && i < 16; i++) {
        uint8_t token = (uint8_t)mask.at[i];
        if (token >= M_TOKENS)
            column->mask_literals[i] = token;
        else if (placed[token] < 2)
            column->mask_order[2 * token + placed[token]++] = (uint8_t)i;
    }
}

static bool text_fits(const Column *column)
{
    switch (column->text.kind) {
    case T_TEXT:
    case T_CODE:
        return column->width == WIDTH_TEXT;
    case T_FLAG:
        return column->width == WIDTH_BIT;
    case T_INTEGER:
    case T_DECIMAL:
        return column->width >= 8 && column->scale >= 0 && column->scale <= MOST_DIGITS;
    case T_DATE:
        return column->width == 4;
    case T_TIME:
    case T_DATETIME:
        return column->width == 8;
    default:
        return !column->is_period || (column->width == WIDTH_TEXT && !column->masked);
    }
}

static bool parts_fit(const BinaryField *f)
{
    const TimePart *parts = (const TimePart *)f->parts.at;
    for (size_t i = 0; i < f->parts.length / sizeof(TimePart); i++)
        if (parts[i].at < 0 || parts[i].size < 1 || parts[i].size > 4 ||
            parts[i].at + parts[i].size > f->size || parts[i].slot < 0 ||
            parts[i].slot >= TIME_SLOTS)
            return false;
    return f->start.length == TIME_SLOTS * sizeof(int64_t);
}

static bool binary_fits(const Column *column, int record_size)
{
    const BinaryField *f = &column->binary;
    if (f->offset < 0 || f->size < 0 || f->size > record_size - f->offset)
        return false;
    if (f->kind == B_OTHER)
        return true;
    if (f->kind == B_CHARACTERS)
        return column->width == WIDTH_TEXT;
    if (f->kind == B_TIMESTAMP)
        return column->width == 8 && parts_fit(f);
    if (f->size > 8 || f->low_bit < 0 || f->width < 1 || f->width > 8 * f->size - f->low_bit)
        return false;
    if (f->kind == B_FLOAT && f->pieces.length != sizeof(Piece))
        return false;
    return column->width == (f->kind == B_BOOLEAN ? WIDTH_BIT : 8);
}

static bool binary_field_init(BinaryField *f, PyObject *description)
{
    static char *names[] = {"kind", "offset",   "size",      "order",  "low_bit", "width", "coding",
                            "root", "inverted", "sentinels", "pieces", "parts",   "start", NULL};
    return read_description(description, "iii|iiiippy#y#y#y#", names, &f->kind, &f->offset,
                            &f->size, &f->order, &f->low_bit, &f->width, &f->coding, &f->root,
                            &f->inverted, &f->sentinels.at, &f->sentinels.length, &f->pieces.at,
                            &f->pieces.length, &f->parts.at, &f->parts.length, &f->start.at,
                            &f->start.length);
}

static bool column_init(const Plan *plan, Column *column, PyObject *description)
{
    static char *names[] = {"width",   "scale",   "floating",  "hidden", "masked",    "field",
                            "follows", "is_item", "is_period", "hex",    "exponents", NULL};
    PyObject *field;
    if (!read_description(description, "iipppO|ippy#y#", names, &column->width, &column->scale,
                          &column->floating, &column->hidden, &column->masked, &field,
                          &column->follows, &column->is_item, &column->is_period, &column->hex.at,
                          &column->hex.length, &column->exponents.at, &column->exponents.length))
        return false;
    int width = column->width;
    if (width != WIDTH_TEXT && width != WIDTH_BIT && width != 4 && width != 8 && width != 16)
        return refuse_description("a column");
    if (plan->record_size)
        return binary_field_init(&column->binary, field) &&
               (binary_fits(column, plan->record_size) || refuse_description("a binary field"));
    if (!plan->syntax.size)
        return true;
    if (!text_field_init(&column->text, field) || !syntax_holds(&plan->syntax, &column->text))
        return false;
    if (column->follows < 0 || column->follows > plan->repeat_count - column->is_item)
        return refuse_description("a field's repeat");
    order_mask(column);
    return text_fits(column) || refuse_description("a text field");
}

static bool repeat_init(const Plan *plan, int index, PyObject *description)
{
    static char *names[] = {"most",    "stride",  "dividend", "keeps_room",
                            "counter", "follows", "hex",      NULL};
    Repeat *r = &plan->repeats[index];
    PyObject *counter = NULL;
    if (!read_description(description, "iiip|Oiy#", names, &r->most, &r->stride, &r->dividend,
                          &r->keeps_room, &counter, &r->counter_follows, &r->hex.at,
                          &r->hex.length))
        return false;
    if (r->most < 1 || r->stride < 1 || r->dividend < 0 || r->counter_follows < 0 ||
        r->counter_follows > index)
        return refuse_description("a repeat");
    r->has_counter = counter != NULL;
    return !counter ||
           (text_field_init(&r->counter, counter) && syntax_holds(&plan->syntax, &r->counter));
}

static bool repeats_init(Plan *plan, PyObject *repeats)
{
    plan->repeat_count = (int)PyTuple_GET_SIZE(repeats);
    size_t blanks = plan->syntax.delimiter ? 0 : (size_t)plan->syntax.size + SLACK;
    plan->repeats = PyMem_Calloc(plan->repeat_count, sizeof(Repeat));
    if (!plan->repeats || !(plan->blanks = PyMem_Malloc(blanks))) {
        PyErr_NoMemory();
        return false;
    }
    memset(plan->blanks, ' ', blanks);
    /* This keeps every sum of offsets far from overflow. */
    int64_t room = 0;
    for (int i = 0; i < plan->repeat_count; i++) {
        if (!repeat_init(plan, i, PyTuple_GET_ITEM(repeats, i)))
            return false;
        if ((room += (int64_t)plan->repeats[i].most * plan->repeats[i].stride) > INT32_MAX / 4)
            return refuse_description("the repeats");
    }
    return true;
}

static bool lines_init(Plan *plan, PyObject *description)
{
    static char *names[] = {"syntax", "encoding", "match", "repeats", NULL};
    PyObject *syntax, *match, *repeats = NULL;
    if (!read_description(description, "OiO|O!", names, &syntax, &plan->encoding, &match,
                          &PyTuple_Type, &repeats) ||
        !syntax_init(&plan->syntax, syntax) || (repeats && !repeats_init(plan, repeats)))
        return false;
    plan->has_match = match != Py_None;
    return !plan->has_match ||
           (text_field_init(&plan->match, match) && syntax_holds(&plan->syntax, &plan->match));
}

bool plan_init(Plan *plan, PyObject *columns, PyObject *lines)
{
    if (lines != Py_None && !lines_init(plan, lines))
        return false;
    plan->count = PyTuple_GET_SIZE(columns);
    if (!(plan->columns = PyMem_Calloc(plan->count + 1, sizeof(Column)))) {
        PyErr_NoMemory();
        return false;
    }
    for (Py_ssize_t i = 0; i < plan->count; i++) {
        if (!column_init(plan, &plan->columns[i], PyTuple_GET_ITEM(columns, i)))
            return false;
        if (!plan->columns[i].hidden && plan->shown++ != i)
            return refuse_description("the order: hidden columns come last");
    }
    return true;
}
