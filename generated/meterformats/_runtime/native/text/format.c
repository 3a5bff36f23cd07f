/* The text of a value that needs no rounding. */
#include "plan.h"

static bool number_of(const Plan *plan, PyObject *value, Scanned *number)
{
    if (PyLong_CheckExact(value)) {
        int overflow;
        long long whole = PyLong_AsLongLongAndOverflow(value, &overflow);
        *number = (Scanned){whole < 0 ? 0 - (uint64_t)whole : (uint64_t)whole, 0, whole < 0};
        return !overflow;
    }
    if (!Py_IS_TYPE(value, Py_TYPE(PyTuple_GET_ITEM(plan->units, 0))))
        return false;
    static const TextField plain = {.sign = SIGN_LEADING, .point = '.'};
    PyObject *text = PyObject_Str(value);
    Span s;
    bool scanned = text && ascii_of(text, &s) && scan_number(&plain, s, number);
    Py_XDECREF(text);
    return scanned;
}

static bool format_number(const Plan *plan, const Step *step, PyObject *value, char *room,
                          Span *text)
{
    const TextField *f = &step->field;
    Scanned number;
    if (!number_of(plan, value, &number))
        return false;
    int places = !f->point ? f->implied : f->places >= 0 ? f->places : number.places;
    int added = places - number.places;
    if (added < 0 || places > MOST_DIGITS || number.digits >= POWERS_OF_TEN[MOST_DIGITS - added])
        return false;
    bool negative = number.negative && number.digits != 0 && !step->negative.ask;
    if ((negative && f->sign == SIGN_NONE) || (f->point && f->implied && places == 0))
        return false;

    uint64_t digits = number.digits * POWERS_OF_TEN[added];
    char *end = room + LONGEST_FORMATTED, *at = end;
    char sign = negative ? '-' : f->plus ? '+' : 0;
    if (sign && f->sign == SIGN_TRAILING)
        *--at = sign;
    at = write_digits(at, digits, f->point ? places : 0, f->point);
    if (f->sign == SIGN_OVERPUNCH)
        end[-1] = (negative ? "}JKLMNOPQR" : "{ABCDEFGHI")[digits % 10];
    if (sign && f->sign == SIGN_LEADING)
        *--at = sign;
    *text = (Span){at, end - at};
    return true;
}

static bool calendar_of(const Plan *plan, const TextField *f, PyObject *value, Calendar *c)
{
    PyDateTime_CAPI *api = plan->datetime;
    PyObject *zone = f->utc ? api->TimeZone_UTC : Py_None;
    if (f->kind == T_TIME) {
        if (!Py_IS_TYPE(value, api->TimeType))
            return false;
        *c = (Calendar){2000, 1, 1, PyDateTime_TIME_GET_HOUR(value),
                        PyDateTime_TIME_GET_MINUTE(value), PyDateTime_TIME_GET_SECOND(value)};
        return PyDateTime_TIME_GET_TZINFO(value) == zone && !PyDateTime_TIME_GET_MICROSECOND(value);
    }
    if (!Py_IS_TYPE(value, f->kind == T_DATE ? api->DateType : api->DateTimeType))
        return false;
    *c = (Calendar){PyDateTime_GET_YEAR(value), PyDateTime_GET_MONTH(value),
                    PyDateTime_GET_DAY(value), 0, 0, 0};
    if (f->kind == T_DATE)
        return true;
    c->hour = PyDateTime_DATE_GET_HOUR(value);
    c->minute = PyDateTime_DATE_GET_MINUTE(value);
    c->second = PyDateTime_DATE_GET_SECOND(value);
    return PyDateTime_DATE_GET_TZINFO(value) == zone && !PyDateTime_DATE_GET_MICROSECOND(value);
}

static bool format_moment(const Plan *plan, const TextField *f, PyObject *value, char *room,
                          Span *text)
{
    Calendar c, read_back;
    if (!calendar_of(plan, f, value, &c))
        return false;
    int parts[M_TOKENS] = {0, c.year, c.year % 100, c.month, c.day, c.hour, c.minute, c.second};
    for (Py_ssize_t i = f->mask.length - 1; i >= 0; i--) {
        uint8_t token = (uint8_t)f->mask.at[i];
        room[i] = (char)(token < M_TOKENS ? '0' + parts[token] % 10 : token);
        if (token < M_TOKENS)
            parts[token] /= 10;
    }
    *text = (Span){room, f->mask.length};
    /* This finds a year outside the window, and any part that the mask would drop. */
    return scan_moment(f, *text, &read_back) == SCAN_VALUE && !memcmp(&c, &read_back, sizeof c);
}

static bool format_value(const Plan *plan, const Step *step, PyObject *value, char *room,
                         Span *text)
{
    const TextField *f = &step->field;
    switch (f->kind) {
    case T_TEXT:
    case T_CODE:
        if (!ascii_of(value, text))
            return false;
        *text = trim_field(f, *text);
        return true;
    case T_FLAG:
        *text = value == Py_True ? f->yes : f->no;
        return PyBool_Check(value) && is_ascii(*text);
    case T_INTEGER:
    case T_DECIMAL:
        return format_number(plan, step, value, room, text);
    case T_DATE:
    case T_TIME:
    case T_DATETIME:
        return format_moment(plan, f, value, room, text);
    default:
        return false;
    }
}

bool format_field(const Plan *plan, const Step *step, PyObject *value, char *room, Span *text)
{
    const TextField *f = &step->field;
    if (value == Py_None) {
        *text = (Span){room, 0};
        return f->sentinel_count == 0;
    }
    if (!format_value(plan, step, value, room, text))
        return false;
    if (step->storage == STORED_TEXT && f->size && text->length > f->size)
        return false;
    if (f->sentinel_count && (f->zeros || is_sentinel(f, *text)))
        return false;
    for (Py_ssize_t i = 0; i < text->length; i++)
        if (text->at[i] == '\n' || text->at[i] == '\r')
            return false;
    return true;
}
