/* The loops that run down a tile of text, compiled once for each way of reading a value. */
#ifndef SPECMILL_COLUMNS_TEXT_LOOPS_H
#define SPECMILL_COLUMNS_TEXT_LOOPS_H

#include "columns.h"

typedef struct {
    Span (*trim)(Span, bool left, bool right);
    /* Also takes an empty text, as zero. */
    bool (*number)(const TextField *, Span, Scanned *);
    ScanResult (*moment)(const Column *, Span, Calendar *);
} Readers;

/* `split` and `plain` (no sentinels) are constants wherever the loops are inlined. */
typedef struct {
    Readers read;
    bool split, plain;
} Mode;

INLINE Span trimmed_cell(Mode mode, const TextField *f, Cells cells, int row, bool left, bool right)
{
    Span s = {cells.rows[row] + cells.offset, cells.size};
    if (mode.split) {
        const uint32_t *bounds = cells.bounds + row * cells.stride + cells.offset;
        s = (Span){cells.rows[row] + bounds[0], bounds[1] - bounds[0] - 1};
    }
    s = mode.read.trim(s, left || mode.split, right || mode.split);
    if (!mode.plain && is_sentinel(f, s))
        s.length = 0;
    return s;
}

INLINE int text_loop(Mode mode, const Column *column, Cells cells, int count, Output *out,
                     bool left, bool right)
{
    int32_t *offsets = (int32_t *)out->values, used = offsets[0];
    char *text = out->text;
    bool masked = column->masked;
    uint64_t valid = 0;
    for (int row = 0; row < count; row++) {
        Span s = trimmed_cell(mode, &column->text, cells, row, left, right);
        if (UNLIKELY(masked)) {
            memcpy(text + used, MASK_TEXT, sizeof MASK_TEXT);
            s.length = s.length ? sizeof MASK_TEXT - 1 : 0;
        } else {
            memcpy(text + used, s.at, 32);
            for (Py_ssize_t at = 32; at < s.length; at += 32)
                memcpy(text + used + at, s.at + at, 32);
        }
        offsets[row + 1] = used += (int32_t)s.length;
        valid |= (uint64_t)(s.length != 0) << row;
    }
    out->valid = valid;
    return count;
}

/* Codes and flags of one character are many, and need no trimming. */
INLINE int letter_loop(Cells cells, int count, Output *out)
{
    int32_t *offsets = (int32_t *)out->values, used = offsets[0];
    char *text = out->text;
    uint64_t valid = 0;
    for (int row = 0; row < count; row++) {
        char letter = text[used] = cells.rows[row][cells.offset];
        offsets[row + 1] = used += letter != ' ';
        valid |= (uint64_t)(letter != ' ') << row;
    }
    out->valid = valid;
    return count;
}

INLINE int letter_flag_loop(const TextField *f, Cells cells, int count, Output *out)
{
    char yes = f->yes.at[0], no = f->no.at[0];
    uint64_t valid = 0, truth = 0;
    int row = 0;
    for (; row < count; row++) {
        char letter = cells.rows[row][cells.offset];
        if (UNLIKELY((letter == yes) + (letter == no) + (letter == ' ') != 1))
            break;
        valid |= (uint64_t)(letter != ' ') << row;
        truth |= (uint64_t)(letter == yes) << row;
    }
    out->valid = valid;
    out->truth = truth;
    return row;
}

INLINE int flag_loop(Mode mode, const TextField *f, Cells cells, int count, Output *out)
{
    int row = 0;
    for (; row < count; row++) {
        Span s = trimmed_cell(mode, f, cells, row, true, true);
        bool yes = span_equals(s, f->yes);
        if (UNLIKELY(s.length && !yes && !span_equals(s, f->no)))
            break;
        out->valid |= (uint64_t)(s.length != 0) << row;
        out->truth |= (uint64_t)yes << row;
    }
    return row;
}

INLINE void put_decimal(char *at, uint64_t a, uint64_t b, bool negative)
{
    uint64_t high, low = multiply_wide(a, b, &high);
    uint64_t flip = 0 - (uint64_t)negative;
    ((uint64_t *)at)[0] = (low ^ flip) + negative;
    ((uint64_t *)at)[1] = (high ^ flip) + (negative & (low == 0));
}

static inline bool scan_rare_number(const Column *column, Span s, Scanned *n)
{
    return scan_hexadecimal(column->hex, column->text.implied, s, n) ||
           scan_exponent(&column->text, column->exponents, s, n);
}

typedef enum { AS_INTEGER, AS_DECIMAL, AS_FLOAT } NumberForm;

INLINE int number_loop(Mode mode, const Column *column, Cells cells, int count, Output *out,
                       NumberForm form)
{
    const TextField f = column->text;
    char *values = out->values;
    int scale = form == AS_FLOAT ? MOST_DIGITS : column->scale, row = 0;
    uint64_t valid = 0;
    for (; row < count; row++) {
        Span s = trimmed_cell(mode, &f, cells, row, true, true);
        Scanned n;
        if (UNLIKELY(!mode.read.number(&f, s, &n))) {
            Scanned rare; /* apart from `n`, which can then stay in registers */
            if (!scan_rare_number(column, s, &rare))
                break;
            n = rare;
        }
        if (UNLIKELY(n.places > scale))
            break;
        if (form == AS_INTEGER) {
            ((int64_t *)values)[row] = n.negative ? -(int64_t)n.digits : (int64_t)n.digits;
        } else if (form == AS_DECIMAL) {
            put_decimal(values + row * 16, n.digits, POWERS_OF_TEN[scale - n.places], n.negative);
        } else {
            /* Two exact doubles have a correctly rounded quotient. */
            if (UNLIKELY(n.digits >> 53))
                break;
            double value = (double)(int64_t)n.digits / (double)(int64_t)POWERS_OF_TEN[n.places];
            ((double *)values)[row] = n.negative ? -value : value;
        }
        valid |= (uint64_t)(s.length != 0) << row;
    }
    out->valid = valid;
    return row;
}

/* The next midnight; or for a time alone, the last microsecond before it. */
static inline bool read_end_of_day(const TextField *f, Span s, int64_t *value)
{
    Calendar c;
    if (!scan_end_of_day(f, s, &c))
        return false;
    *value = f->kind == T_TIME ? microseconds(1, &c) - 1
                               : microseconds(days_since_1970(c.year, c.month, c.day) + 1, &c);
    return true;
}

INLINE int moment_loop(Mode mode, const Column *column, Cells cells, int count, Output *out)
{
    int kind = column->text.kind, row = 0;
    char *values = out->values;
    uint64_t valid = 0;
    for (; row < count; row++) {
        Span s = trimmed_cell(mode, &column->text, cells, row, true, true);
        Calendar c;
        ScanResult result = s.length ? mode.read.moment(column, s, &c) : SCAN_NONE;
        int64_t value = 0;
        if (UNLIKELY(result == SCAN_UNUSUAL)) {
            if (!read_end_of_day(&column->text, s, &value))
                break;
            valid |= (uint64_t)1 << row;
        } else if (result == SCAN_VALUE) {
            int64_t days = kind == T_TIME ? 0 : days_since_1970(c.year, c.month, c.day);
            value = kind == T_DATE ? days : microseconds(days, &c);
            valid |= (uint64_t)1 << row;
        }
        if (kind == T_DATE)
            ((int32_t *)values)[row] = (int32_t)value;
        else
            ((int64_t *)values)[row] = value;
    }
    out->valid = valid;
    return row;
}

INLINE int period_loop(Mode mode, const Column *column, Cells cells, int count, Output *out)
{
    int32_t *offsets = (int32_t *)out->values;
    char period[sizeof LONGEST_PERIOD] = "";
    Span known = {"", 0};
    int row = 0, length = 0;
    for (; row < count; row++) {
        Span s = trimmed_cell(mode, &column->text, cells, row, true, true);
        if (!span_equals(s, known) && (length = spell_period(&column->text, known = s, period)) < 0)
            break;
        if (column->hidden)
            continue;
        memcpy(out->text + offsets[row], period, sizeof period);
        offsets[row + 1] = offsets[row] + length;
        out->valid |= (uint64_t)(length != 0) << row;
    }
    return row;
}

/* A column that only Python can read is still empty here for as long as its field is blank. */
INLINE int blank_loop(Mode mode, const Column *column, Cells cells, int count, Output *out)
{
    int row = 0;
    for (; row < count && !trimmed_cell(mode, &column->text, cells, row, true, true).length; row++)
        if (out->text)
            ((int32_t *)out->values)[row + 1] = *(int32_t *)out->values;
    if (column->width > 0)
        memset(out->values, 0, (size_t)row * column->width);
    return row;
}

INLINE int choose_loop(Mode mode, const Column *column, Cells cells, int count, Output *out)
{
    const TextField *f = &column->text;
    bool letter = !mode.split && mode.plain && cells.size == 1;
    switch (f->kind) {
    case T_TEXT:
    case T_CODE:
        if (column->hidden)
            return count;
        if (letter && !column->masked)
            return letter_loop(cells, count, out);
        if (f->kind == T_CODE || mode.split)
            return text_loop(mode, column, cells, count, out, true, true);
        if (f->right)
            return text_loop(mode, column, cells, count, out, true, false);
        return text_loop(mode, column, cells, count, out, false, true);
    case T_FLAG:
        if (letter && f->yes.length == 1 && f->no.length == 1)
            return letter_flag_loop(f, cells, count, out);
        return flag_loop(mode, f, cells, count, out);
    case T_INTEGER:
    case T_DECIMAL:
        if (column->floating)
            return number_loop(mode, column, cells, count, out, AS_FLOAT);
        if (column->width == 16)
            return number_loop(mode, column, cells, count, out, AS_DECIMAL);
        return number_loop(mode, column, cells, count, out, AS_INTEGER);
    case T_DATE:
    case T_TIME:
    case T_DATETIME:
        return moment_loop(mode, column, cells, count, out);
    default:
        if (column->is_period)
            return period_loop(mode, column, cells, count, out);
        return blank_loop(mode, column, cells, count, out);
    }
}

INLINE int read_text_with(Readers read, const Column *column, Cells cells, int count, Output *out)
{
    if (column->text.sentinel_count)
        return choose_loop((Mode){read, cells.bounds != NULL, false}, column, cells, count, out);
    if (cells.bounds)
        return choose_loop((Mode){read, true, true}, column, cells, count, out);
    return choose_loop((Mode){read, false, true}, column, cells, count, out);
}

#endif
