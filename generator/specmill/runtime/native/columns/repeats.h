/* Lines with repeats whose length varies. Each item makes a row. */
#ifndef SPECMILL_COLUMNS_REPEATS_H
#define SPECMILL_COLUMNS_REPEATS_H

#include "columns.h"

/* A repeat's number of items, and how far the repeats before it have moved it. */
typedef struct {
    int count, shift;
} Extent;

/* `length` is the number of fields or characters that it has, and `size` what its counts call for.
 * There is an extent for each repeat, and one more for what follows the last. */
typedef struct {
    const char *text;
    const uint32_t *bounds;
    int length, size;
    Extent *extents;
} Line;

/* Finds the size and extents, as text/counts.py does. False if the line is unusual.
 * `told` is the count that an earlier record gave, or -1. */
bool measure_line(const Plan *plan, Line *line, int told);

/* Whether a fixed-width line that is shorter than its size leaves every field readable. */
bool may_end_early(const Plan *plan, const Line *line);

/* Adds the rows of each line up to the first unusual one. Returns the number of lines, or -1 when
 * memory has run out. A `wide` line is fixed-width, and has the bounds of its characters. */
int take_items(Batch *batch, const Line *lines, int count, bool wide);

#endif
