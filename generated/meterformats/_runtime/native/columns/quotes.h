/* Delimited lines with quotes, as text/quoting.py splits them. */
#ifndef SPECMILL_COLUMNS_QUOTES_H
#define SPECMILL_COLUMNS_QUOTES_H

#include "columns.h"

/* Copies what follows an opening quote. Returns where the closing one ends, or NULL. */
static inline const char *copy_quoted(int quote, const char *at, const char *end, char **out)
{
    for (; at < end; *(*out)++ = *at++)
        if (*at == quote && (++at == end || *at != quote))
            return at;
    return NULL;
}

/* Copies the fields to `row` with a byte between them, and notes where each starts, and one more.
 * Returns how many there are, at most one over the syntax's size, or -1 if the line is unusual. */
static inline int unquote_fields(const Syntax *syntax, Span line, char *row, uint32_t *bounds)
{
    const char *at = line.at, *end = line.at + line.length;
    char *out = row;
    bounds[0] = 0;
    for (int found = 1; found <= syntax->size + 1; found++, at++) {
        char *start = out;
        while (at < end && *at == ' ')
            at++;
        if (at < end && *at == syntax->quote) {
            if ((at = copy_quoted(syntax->quote, at + 1, end, &out)) == NULL)
                return -1;
            while (at < end && *at == ' ')
                at++;
            if (at < end && *at != syntax->delimiter)
                return -1;
            if (out > start && (*start == ' ' || out[-1] == ' '))
                return -1; /* The kernels would trim these blanks. */
        } else {
            while (at < end && *at != syntax->delimiter)
                *out++ = *at++;
        }
        bounds[found] = (uint32_t)(++out - row);
        if (at == end)
            return found;
    }
    return -1;
}

#endif
