/* A column's offset is the one that it has when every repeat has one item. A line's counts move it
 * from there. The cells of a tile of rows are gathered, and then read by the usual kernels. */
#include "repeats.h"
#include "utf8.h"

/* Empty if the line ends before it. */
static Span cell_at(const Plan *plan, const Line *line, int offset, int size)
{
    if (offset >= line->length)
        return (Span){line->text, 0};
    if (!plan->syntax.delimiter)
        return (Span){line->text + offset, Py_MIN(size, line->length - offset)};
    const uint32_t *bounds = line->bounds + offset;
    return trim_left(trim_right((Span){line->text + bounds[0], bounds[1] - bounds[0] - 1}));
}

/* What a repeat's counter holds, or -1. */
static int64_t stated_count(const Plan *plan, const Repeat *repeat, const Line *line)
{
    static const TextField bare_digits = {.kind = T_INTEGER};
    const TextField *f = &repeat->counter;
    int offset = f->offset + line->extents[repeat->counter_follows].shift;
    if (offset < 0)
        return -1;
    Span s = trim_field(f, cell_at(plan, line, offset, f->size));
    if (s.length == 0)
        return 0;
    bool is_text = f->kind == T_TEXT || f->kind == T_CODE;
    Scanned n;
    if ((!is_text && f->kind != T_INTEGER) || is_sentinel(f, s))
        return -1;
    if (!scan_number(is_text ? &bare_digits : f, s, &n) && !scan_hexadecimal(repeat->hex, 0, s, &n))
        return -1;
    return n.negative ? -1 : (int64_t)n.digits;
}

static bool count_items(const Plan *plan, Line *line, int length, int told)
{
    int shift = line->extents[0].shift = 0;
    line->size = plan->syntax.size;
    for (int i = 0; i < plan->repeat_count; i++) {
        const Repeat *repeat = &plan->repeats[i];
        int step = repeat->keeps_room ? 0 : repeat->stride;
        int64_t count = told;
        line->size -= repeat->most * step;
        if (repeat->has_counter) {
            count = stated_count(plan, repeat, line);
            if (repeat->dividend)
                count = count <= 0 || repeat->dividend % count ? -1 : repeat->dividend / count;
        } else if (told < 0) {
            /* A last item that was trimmed still counts. */
            count = (Py_MAX(length - line->size, 0) + repeat->stride - 1) / repeat->stride;
        }
        if (count < 0 || count > repeat->most)
            return false;
        line->size += (int)count * step;
        line->extents[i].count = (int)count;
        line->extents[i + 1].shift = shift += ((int)count - 1) * step;
    }
    return true;
}

/* An empty last field is a value, unless only a trailing delimiter makes the items whole. */
static bool count_delimited(const Plan *plan, Line *line, int told)
{
    const Repeat *last = &plan->repeats[plan->repeat_count - 1];
    int less = line->length - 1;
    if (!last->has_counter && last->stride > 1 && !cell_at(plan, line, less, 0).length &&
        count_items(plan, line, less, told) && line->size == less)
        return true;
    return count_items(plan, line, line->length, told);
}

/* Blanks that make no whole item are not one. */
static bool count_fixed(const Plan *plan, Line *line, int told)
{
    const Repeat *last = &plan->repeats[plan->repeat_count - 1];
    int spare = 0;
    if (!last->has_counter && told < 0 && line->length && line->text[line->length - 1] == ' ') {
        spare = ((line->length - plan->syntax.size) % last->stride + last->stride) % last->stride;
        if (spare > line->length)
            return false;
        if (trim_right((Span){line->text + line->length - spare, spare}).length)
            spare = 0;
    }
    return count_items(plan, line, line->length - spare, told);
}

/* A column has `count` cells in a line, `stride` apart. */
typedef struct {
    int offset, count, stride;
} Places;

static Places places_of(const Plan *plan, const Column *column, const Line *line)
{
    Extent extent = line->extents[column->follows];
    int offset = column->text.offset + extent.shift;
    if (!column->is_item)
        return (Places){offset, 1, 0};
    return (Places){offset, extent.count, plan->repeats[column->follows].stride};
}

bool measure_line(const Plan *plan, Line *line, int told)
{
    bool split = plan->syntax.delimiter;
    if (!(split ? count_delimited(plan, line, told) : count_fixed(plan, line, told)))
        return false;
    for (Py_ssize_t i = 0; i < plan->count; i++) {
        const Column *column = &plan->columns[i];
        Places p = places_of(plan, column, line);
        int end = p.offset + (p.count - 1) * p.stride + (split ? 1 : column->text.size);
        if (p.count && (p.offset < 0 || end > line->size))
            return false;
        /* A line that stops early must still hold every item that it has counted. */
        if (p.count && split && column->is_item && end > line->length)
            return false;
    }
    const TextField *key = &plan->match;
    return !plan->has_match ||
           (split ? key->offset < line->length : key->offset + key->size <= line->size);
}

bool may_end_early(const Plan *plan, const Line *line)
{
    for (Py_ssize_t i = 0; i < plan->count; i++) {
        const TextField *f = &plan->columns[i].text;
        Places p = places_of(plan, &plan->columns[i], line);
        for (int item = 0; item < p.count; item++)
            if (!may_end_at(f, line->length - (p.offset + item * p.stride - f->offset)))
                return false;
    }
    return true;
}

/* Rows of one line, from item `first` of a repeat. A line without items has one, of no repeat. */
typedef struct {
    const Line *line;
    int repeat, first, count;
} Stretch;

typedef struct {
    Stretch stretches[TILE];
    int stretch_count, rows;
    const char *texts[TILE];
    uint32_t bounds[2 * TILE];
} RowTile;

/* Returns the size of all the texts. */
static size_t gather_delimited(const Plan *plan, const Column *column, RowTile *t, Cells *cells)
{
    size_t size = 0;
    int row = 0;
    for (const Stretch *s = t->stretches; row < t->rows; s++) {
        static const uint32_t empty[] = {0, 1};
        Places p = places_of(plan, column, s->line);
        bool absent = column->is_item ? s->repeat != column->follows : p.offset >= s->line->length;
        const uint32_t *from = absent ? empty : s->line->bounds + p.offset + s->first * p.stride;
        const char *text = s->line->text;
        int stride = absent ? 0 : p.stride;
        for (int i = 0; i < s->count; i++, row++) {
            t->texts[row] = text;
            memcpy(t->bounds + 2 * row, from + i * stride, sizeof empty);
            size += from[i * stride + 1] - from[i * stride];
        }
    }
    *cells = (Cells){t->texts, t->bounds, 2, 0, 0};
    return size;
}

static size_t gather_fixed(const Plan *plan, const Column *column, RowTile *t, Cells *cells)
{
    int row = 0;
    for (const Stretch *s = t->stretches; row < t->rows; s++) {
        Places p = places_of(plan, column, s->line);
        bool absent = column->is_item && s->repeat != column->follows;
        for (int item = s->first; item < s->first + s->count; item++)
            t->texts[row++] = absent ? plan->blanks : s->line->text + p.offset + item * p.stride;
    }
    while (row < TILE)
        t->texts[row++] = t->texts[0];
    *cells = (Cells){t->texts, NULL, 0, 0, column->text.size};
    return (size_t)cells->size * t->rows;
}

/* Moves the one cell of a wide line's tile to its characters. False if it would split one. */
static bool widen(const Plan *plan, RowTile *t, Cells *cells)
{
    const Line *line = t->stretches[0].line;
    if (t->texts[0] == plan->blanks)
        return true;
    const uint32_t *bounds = line->bounds + (t->texts[0] - line->text);
    const char *text = t->texts[0] = line->text + bounds[0];
    cells->size = (int)(bounds[cells->size] - bounds[0]);
    return !continues_character(text[0]) && !continues_character(text[cells->size]);
}

/* Returns the number of rows before the first unusual one, or -1. */
static int read_tile(Batch *batch, RowTile *t, bool wide)
{
    _Alignas(64) char scratch[SCRATCH];
    const Plan *plan = batch->plan;
    int count = t->rows;
    if (!batch_reserve(batch, count))
        return -1;
    for (Py_ssize_t i = 0; i < plan->count && count; i++) {
        const Column *column = &plan->columns[i];
        if (column->hidden && (column->text.kind == T_TEXT || column->text.kind == T_CODE) && !wide)
            continue; /* any text will do */
        Cells cells;
        Output out;
        size_t size = plan->syntax.delimiter ? gather_delimited(plan, column, t, &cells)
                                             : gather_fixed(plan, column, t, &cells);
        if (wide && !widen(plan, t, &cells))
            return 0;
        if (!batch_open(batch, i, wide ? (size_t)cells.size : size, scratch, &out))
            return -1;
        count = plan->kernels->read_text(column, cells, count, &out);
        batch_close(batch, i, &out);
    }
    batch->rows += count;
    return count;
}

static int64_t rows_of(const Plan *plan, const Line *line)
{
    int64_t rows = 0;
    for (int i = 0; i < plan->repeat_count; i++)
        rows += line->extents[i].count;
    return Py_MAX(rows, 1);
}

/* Adds a stretch to the tile, and reads that each time it is full. Returns 1 if all is well, 0 at
 * an unusual row, or -1. */
static int add_rows(Batch *batch, RowTile *t, Stretch rest, bool wide)
{
    int room = wide ? 1 : TILE;
    while (rest.count) {
        int some = Py_MIN(rest.count, room - t->rows);
        t->stretches[t->stretch_count++] = (Stretch){rest.line, rest.repeat, rest.first, some};
        rest.first += some;
        rest.count -= some;
        if ((t->rows += some) < room)
            break;
        int taken = read_tile(batch, t, wide);
        if (taken < room)
            return taken < 0 ? -1 : 0;
        t->rows = t->stretch_count = 0;
    }
    return 1;
}

int take_items(Batch *batch, const Line *lines, int count, bool wide)
{
    const Plan *plan = batch->plan;
    int64_t start = batch->rows;
    RowTile t;
    int status = 1;
    t.rows = t.stretch_count = 0;
    for (const Line *line = lines; line < lines + count && status > 0; line++) {
        bool is_empty = true;
        for (int i = 0; i < plan->repeat_count && status > 0; i++) {
            is_empty &= line->extents[i].count == 0;
            status = add_rows(batch, &t, (Stretch){line, i, 0, line->extents[i].count}, wide);
        }
        if (is_empty)
            status = add_rows(batch, &t, (Stretch){line, -1, 0, 1}, wide);
    }
    if (status > 0 && t.rows && read_tile(batch, &t, wide) < 0)
        status = -1;

    /* A line gives all its rows or none. */
    int whole = 0;
    while (whole < count && start + rows_of(plan, &lines[whole]) <= batch->rows)
        start += rows_of(plan, &lines[whole++]);
    batch->rows = start;
    return status < 0 ? -1 : whole;
}
