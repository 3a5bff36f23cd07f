/* The rarer values: numbers in hexadecimal or with an exponent, 24:00, and lengths of time. */
#ifndef SPECMILL_COLUMNS_SPELLINGS_H
#define SPECMILL_COLUMNS_SPELLINGS_H

#include "../common/text_scan.h"

#define MOST_EXPONENT_DIGITS 3

static inline bool scan_hexadecimal(Span prefix, int implied, Span s, Scanned *number)
{
    if (!prefix.length || s.length <= prefix.length || memcmp(s.at, prefix.at, prefix.length))
        return false;
    *number = (Scanned){.places = implied};
    for (Py_ssize_t i = prefix.length; i < s.length; i++) {
        unsigned digit = (uint8_t)s.at[i] - '0', letter = ((uint8_t)s.at[i] | 0x20) - 'a';
        if (digit > 9 && letter > 5)
            return false;
        number->digits = number->digits * 16 + (digit <= 9 ? digit : letter + 10);
        if (number->digits >= POWERS_OF_TEN[MOST_DIGITS])
            return false;
    }
    return true;
}

/* `letters` may start the exponent. Any sign of the number itself comes first. */
static inline bool scan_exponent(const TextField *f, Span letters, Span s, Scanned *number)
{
    Py_ssize_t at = 0;
    while (at < s.length && (!letters.length || !memchr(letters.at, s.at[at], letters.length)))
        at++;
    if (at == 0 || at + 1 >= s.length || !scan_number(f, (Span){s.at, at}, number))
        return false;
    bool negative = s.at[++at] == '-';
    at += is_sign(s.at[at]);
    if (at == s.length || s.length - at > MOST_EXPONENT_DIGITS)
        return false;
    int exponent = 0;
    for (; at < s.length; at++) {
        if ((unsigned)((uint8_t)s.at[at] - '0') > 9)
            return false;
        exponent = exponent * 10 + s.at[at] - '0';
    }
    number->places += negative ? exponent : -exponent;
    for (; number->places < 0; number->places++)
        if ((number->digits *= 10) >= POWERS_OF_TEN[MOST_DIGITS])
            return false;
    return true;
}

/* Reads 24:00 as 00:00 of the day that it ends. */
static inline bool scan_end_of_day(const TextField *f, Span s, Calendar *c)
{
    char text[LONGEST_MASK];
    const char *hour = memchr(f->mask.at, M_HOUR, f->mask.length);
    Py_ssize_t at = hour ? hour - f->mask.at : s.length;
    if (s.length != f->mask.length || at + 2 > s.length || s.at[at] != '2' || s.at[at + 1] != '4')
        return false;
    memcpy(text, s.at, s.length);
    text[at] = text[at + 1] = '0';
    if (scan_moment(f, (Span){text, s.length}, c) != SCAN_VALUE || c->minute || c->second)
        return false;
    return c->year < 9999; /* whose last day has no end that Python can hold */
}

/* Writes a length of time in ISO 8601, as Period does. Returns how many bytes that took, or -1. */
static inline int spell_period(const TextField *f, Span s, char *out)
{
    int parts[M_TOKENS] = {0}, length = 0;
    if (s.length != f->mask.length)
        return s.length ? -1 : 0;
    for (Py_ssize_t i = 0; i < s.length; i++) {
        uint8_t token = (uint8_t)f->mask.at[i];
        unsigned digit = (uint8_t)s.at[i] - '0';
        if (token < M_TOKENS && digit <= 9)
            parts[token] = parts[token] % 10 * 10 + (int)digit;
        else if (token < M_TOKENS || token != (uint8_t)s.at[i])
            return -1;
    }
    out[length++] = 'P';
    bool has_clock = parts[M_HOUR] || parts[M_MINUTE] || parts[M_SECOND];
    for (int token = M_MONTH; token <= M_SECOND; token++) {
        if (token == M_HOUR && has_clock)
            out[length++] = 'T';
        if (parts[token] > 9)
            out[length++] = (char)('0' + parts[token] / 10);
        if (parts[token] || (token == M_DAY && !parts[M_MONTH] && !has_clock)) {
            out[length++] = (char)('0' + parts[token] % 10);
            out[length++] = "MDHMS"[token - M_MONTH];
        }
    }
    return length;
}

#endif
