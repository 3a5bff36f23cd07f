/* Gathers lines into tiles.
 *
 * Most lines are read where they lie. One with quotes, accents or too few characters is first
 * rewritten in a side buffer, as is one too near the end of the data to read past. */
#include "quotes.h"
#include "repeats.h"
#include "utf8.h"

#define SIDE_SIZE ((Py_ssize_t)1 << 20)
#define LONGEST_LINE (SIDE_SIZE / 8)

typedef enum { LINE_UNUSUAL, LINE_QUEUED, LINE_ALONE } Outcome;

typedef struct {
    Batch *batch;
    const Plan *plan;
    int count, stride;
    size_t size; /* of the lines in the tile */
    const char *rows[TILE];
    const char *starts[TILE + 1]; /* in the data */
    uint32_t *bounds;
    char *side;
    Py_ssize_t side_used;
    bool out_of_memory;
    /* Only where repeats vary: */
    Line lines[TILE];
    Extent *extents;
    int told;
} Tile;

/* A fixed-width line that is not ASCII is a tile by itself, with `bounds` for its characters. */
static bool place_cells(const Tile *t, const TextField *f, bool alone, Cells *cells)
{
    bool split = t->plan->syntax.delimiter;
    *cells = (Cells){t->rows, split ? t->bounds : NULL, t->stride, f->offset, f->size};
    if (!alone)
        return true;
    cells->offset = (int)t->bounds[f->offset];
    cells->size = (int)t->bounds[f->offset + f->size] - cells->offset;
    const char *text = t->rows[0] + cells->offset;
    return !continues_character(text[0]) && !continues_character(text[cells->size]);
}

/* Returns the number of lines before the first unusual one, or -1. */
static int take_rows(Tile *t, bool alone)
{
    _Alignas(64) char scratch[SCRATCH];
    int count = t->count;
    for (int row = count; count && row < TILE; row++)
        t->rows[row] = t->rows[0];
    if (!batch_reserve(t->batch, count))
        return -1;
    for (Py_ssize_t i = 0; i < t->plan->count && count; i++) {
        const Column *column = &t->plan->columns[i];
        Cells cells;
        Output out;
        if (!place_cells(t, &column->text, alone, &cells))
            count = 0;
        size_t text_size = cells.bounds ? t->size : (size_t)cells.size * count;
        if (!batch_open(t->batch, i, text_size, scratch, &out))
            return -1;
        count = t->plan->kernels->read_text(column, cells, count, &out);
        batch_close(t->batch, i, &out);
    }
    t->batch->rows += count;
    return count;
}

/* Moves the tile into the batch, as far as its first unusual line. Returns whether all went. */
static bool flush(Tile *t, bool alone)
{
    int count = t->plan->repeat_count ? take_items(t->batch, t->lines, t->count, alone)
                                      : take_rows(t, alone);
    if ((t->out_of_memory = count < 0))
        return false;
    bool whole = count == t->count;
    t->batch->lines += count;
    t->starts[0] = t->starts[count];
    t->count = 0;
    t->size = t->side_used = 0;
    return whole;
}

static bool is_marked(const Plan *plan, const char *row, const uint32_t *bounds)
{
    const TextField *f = &plan->match;
    if (!plan->has_match)
        return true;
    Span text = {row + f->offset, f->size};
    if (plan->syntax.delimiter)
        text = (Span){row + bounds[f->offset], bounds[f->offset + 1] - bounds[f->offset] - 1};
    return is_sentinel(f, trim_left(trim_right(text)));
}

static Outcome queue(Tile *t, const char *row, Py_ssize_t length)
{
    if (!is_marked(t->plan, row, t->bounds + t->count * t->stride))
        return LINE_UNUSUAL;
    t->lines[t->count].text = row;
    t->rows[t->count++] = row;
    t->size += length;
    return LINE_QUEUED;
}

/* The size that the next line of the tile should have, given its `length`; -1 if it is unusual. */
static int size_of(Tile *t, const char *text, Py_ssize_t length)
{
    const Plan *plan = t->plan;
    if (!plan->repeat_count)
        return plan->syntax.size;
    Line *line = &t->lines[t->count];
    *line = (Line){text, t->bounds + t->count * t->stride, (int)length, 0,
                   t->extents + t->count * (plan->repeat_count + 1)};
    return measure_line(plan, line, t->told) ? line->size : -1;
}

/* For a delimited line with varying repeats, whose `found` fields have their bounds. */
static Outcome queue_counted(Tile *t, const char *row, int found)
{
    const uint32_t *bounds = t->bounds + t->count * t->stride;
    int size = size_of(t, row, found);
    bool trailing = found == size + 1 && bounds[found] == bounds[size] + 1;
    bool stops_early = found < size && !t->plan->syntax.least;
    if (size < 0 || (found != size && !trailing && !stops_early))
        return LINE_UNUSUAL;
    return queue(t, row, bounds[found]);
}

/* Joins the fields again without their quotes. */
static Outcome rewrite_delimited(Tile *t, Span line)
{
    const Syntax *syntax = &t->plan->syntax;
    char *row = t->side + t->side_used;
    uint32_t *bounds = t->bounds + t->count * t->stride;
    int found = unquote_fields(syntax, line, row, bounds);
    if (found < 0)
        return LINE_UNUSUAL;
    t->side_used += bounds[found];
    if (t->plan->repeat_count)
        return queue_counted(t, row, found);
    if (found < syntax->least || (found > syntax->size && bounds[found] != bounds[found - 1] + 1))
        return LINE_UNUSUAL;
    for (; found < syntax->size; found++, t->side_used++)
        bounds[found + 1] = bounds[found] + 1;
    return queue(t, row, bounds[found]);
}

/* Whether a short line may have lost only blanks. */
static bool is_trimmed(const Tile *t, Span line)
{
    if (line.at[line.length - 1] == ' ')
        return false;
    if (t->plan->repeat_count)
        return may_end_early(t->plan, &t->lines[t->count]);
    for (Py_ssize_t i = 0; i < t->plan->count; i++)
        if (!may_end_at(&t->plan->columns[i].text, line.length))
            return false;
    return true;
}

static Outcome rewrite_fixed(Tile *t, Span line)
{
    const Plan *plan = t->plan;
    int size = size_of(t, line.at, line.length);
    if (size < 0 || (line.length != size && plan->syntax.least))
        return LINE_UNUSUAL;
    if (line.length < size ? !is_trimmed(t, line) : trim_right(line).length > size)
        return LINE_UNUSUAL;
    line.length = Py_MIN(line.length, size);
    char *row = t->side + t->side_used;
    memcpy(row, line.at, line.length);
    memset(row + line.length, ' ', size - line.length);
    t->side_used += size;
    return queue(t, row, size);
}

/* Whether characters or bytes were counted shows in the length; a trimmed line is for Python. */
static Outcome rewrite_wide(Tile *t, Span line, int size, bool may_count_bytes)
{
    const Plan *plan = t->plan;
    bool by_characters = count_characters(line) == size;
    if (!by_characters && !(may_count_bytes && line.length == size))
        return LINE_UNUSUAL;
    if (plan->has_match && !is_ascii((Span){line.at, plan->match.offset + plan->match.size}))
        return LINE_UNUSUAL;
    if (t->count)
        return LINE_ALONE;
    char *row = t->side + t->side_used;
    memcpy(row, line.at, line.length);
    row[line.length] = ' ';
    for (uint32_t at = 0, *bound = t->bounds; at <= line.length; at++)
        if (!by_characters || !continues_character(row[at]))
            *bound++ = at;
    return queue(t, row, line.length) == LINE_QUEUED ? LINE_ALONE : LINE_UNUSUAL;
}

static bool has_controls(Span s)
{
    uint8_t found = 0;
    for (Py_ssize_t i = 0; i < s.length; i++)
        found |= ((uint8_t)s.at[i] < ' ') & (s.at[i] != '\t');
    return found;
}

static Outcome rewrite(Tile *t, Span line)
{
    const Plan *plan = t->plan;
    if (has_controls(line))
        return LINE_UNUSUAL;
    if (is_ascii(line))
        return plan->syntax.delimiter ? rewrite_delimited(t, line) : rewrite_fixed(t, line);
    /* Counts are found by bytes, whatever the widths count. */
    int size = plan->syntax.delimiter ? 0 : size_of(t, line.at, line.length);
    if (size < 0)
        return LINE_UNUSUAL;
    bool is_utf8 = (plan->encoding & ENCODING_UTF8) && count_characters(line) >= 0;
    if (!is_utf8) {
        char *text = t->side + t->side_used;
        if (!(plan->encoding & ENCODING_LATIN))
            return LINE_UNUSUAL;
        if ((line = (Span){text, latin_to_utf8(line, text)}).length < 0)
            return LINE_UNUSUAL;
        t->side_used += line.length;
    }
    if (plan->syntax.delimiter)
        return rewrite_delimited(t, line);
    return rewrite_wide(t, line, size, is_utf8);
}

/* Empty lines and overlong ones are the file reader's business. */
static bool is_ordinary(Span line)
{
    for (Py_ssize_t i = 0; i < line.length; i++)
        if (line.at[i] != ' ' && line.at[i] != '\t')
            return line.length <= LONGEST_LINE;
    return false;
}

/* Returns the start of the next line, or NULL if this one has to be rewritten. */
static const char *read_in_place(Tile *t, const char *at, const char *end, Outcome *outcome)
{
    const Syntax *syntax = &t->plan->syntax;
    uint32_t *bounds = t->bounds + t->count * t->stride;
    Run run;
    if (end - at < 2 * SLACK ||
        !t->plan->kernels->scan_line(syntax, at, end - SLACK, bounds + 1, &run))
        return NULL;
    const char *stop = at + run.length;
    if (end - stop < SLACK + 2 || *(stop += *stop == '\r') != '\n')
        return NULL;
    *outcome = LINE_UNUSUAL;
    if (!is_ordinary((Span){at, run.length}))
        return stop + 1;
    if (syntax->delimiter && t->plan->repeat_count) {
        if (run.delimiters <= syntax->size) {
            bounds[0] = 0;
            bounds[run.delimiters + 1] = (uint32_t)run.length + 1;
            *outcome = queue_counted(t, at, run.delimiters + 1);
        }
        return stop + 1;
    }
    if (syntax->delimiter) {
        bool trailing = run.delimiters == syntax->size && bounds[syntax->size] == run.length;
        if (!trailing && run.delimiters != syntax->size - 1)
            return NULL;
        bounds[0] = 0;
        bounds[syntax->size] = (uint32_t)run.length + !trailing;
    } else if (run.length != size_of(t, at, run.length)) {
        return NULL;
    }
    *outcome = queue(t, at, run.length);
    return stop + 1;
}

static const char *read_rewritten(Tile *t, const char *at, const char *end, Outcome *outcome)
{
    const char *stop = memchr(at, '\n', end - at);
    *outcome = LINE_UNUSUAL;
    if (stop == NULL)
        return at;
    Span line = {at, stop - at - (stop > at && stop[-1] == '\r')};
    if (is_ordinary(line))
        *outcome = rewrite(t, line);
    return stop + 1;
}

static void take_tiles(Tile *t, const char *end)
{
    /* A line can be doubled by transcoding, then copied with a bound for each field. */
    Py_ssize_t side_limit = SIDE_SIZE - 4 * LONGEST_LINE - t->plan->syntax.size - SLACK;
    for (;;) {
        Outcome outcome;
        int before = t->count;
        const char *at = t->starts[before], *next = read_in_place(t, at, end, &outcome);
        if (next == NULL)
            next = read_rewritten(t, at, end, &outcome);
        if (t->count > before)
            t->starts[t->count] = next;
        if (outcome == LINE_QUEUED && t->count < TILE && t->side_used < side_limit)
            continue;
        if (!flush(t, outcome == LINE_ALONE && before == 0) || outcome == LINE_UNUSUAL)
            return;
    }
}

Py_ssize_t take_lines(Batch *batch, Span data, int told)
{
    const Syntax *syntax = &batch->plan->syntax;
    if (syntax->size > LONGEST_LINE)
        return 0;
    Tile t = {.batch = batch, .plan = batch->plan, .starts = {data.at}, .told = told};
    int repeats = t.plan->repeat_count;
    /* The field after a trailing delimiter has a bound too. */
    t.stride = syntax->delimiter ? syntax->size + 2 : 0;
    t.extents = malloc((size_t)TILE * (repeats + 1) * sizeof(Extent));
    t.bounds = malloc(((size_t)TILE * t.stride + syntax->size + 2 * SLACK) * sizeof(uint32_t));
    t.side = malloc(SIDE_SIZE);
    t.out_of_memory = !t.bounds || !t.side || !t.extents;
    if (!t.out_of_memory)
        take_tiles(&t, data.at + data.length);
    free(t.bounds);
    free(t.side);
    free(t.extents);
    return t.out_of_memory ? -1 : t.starts[0] - data.at;
}
