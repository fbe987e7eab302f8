/* A decimal is digits * 5^k * 2^k, so while 5^|k| is small both conversions are exact in 128-bit integers. That covers
 * coordinates and most values. The rest go through the C library, in forms that have no decimal point. */
#include "plugin/io/number.h"

#include "plugin/io/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide;

enum { DIGITS_IN_64_BITS = 19, LAST_POWER = 27, FRACTION_BITS = 52, EXPONENT_BIAS = 1023 };

/* No double, and no tie between two, has more than 768 significant digits. */
enum { DIGITS_THAT_MATTER = 770, HUGE_EXPONENT = 100000000 };

static const uint64_t POWERS_OF_FIVE[LAST_POWER + 1] = {1,
                                                        5,
                                                        25,
                                                        125,
                                                        625,
                                                        3125,
                                                        15625,
                                                        78125,
                                                        390625,
                                                        1953125,
                                                        9765625,
                                                        48828125,
                                                        244140625,
                                                        1220703125,
                                                        6103515625,
                                                        30517578125,
                                                        152587890625,
                                                        762939453125,
                                                        3814697265625,
                                                        19073486328125,
                                                        95367431640625,
                                                        476837158203125,
                                                        2384185791015625,
                                                        11920928955078125,
                                                        59604644775390625,
                                                        298023223876953125,
                                                        1490116119384765625,
                                                        7450580596923828125};

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

static double power_of_two(int exponent)
{
    uint64_t bits = (uint64_t)(exponent + EXPONENT_BIAS) << FRACTION_BITS;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double round_decimal(decimal number)
{
    uint64_t five = POWERS_OF_FIVE[abs(number.exponent)];
    if (number.exponent >= 0)
        return (double)((wide)number.digits * five) * power_of_two(number.exponent);
    if ((number.digits | five) >> (FRACTION_BITS + 1) == 0)
        return (double)number.digits / (double)five * power_of_two(number.exponent);
    /* The quotient gets 62 or 63 bits. Its last one stands for the remainder, so that it is rounded only once. */
    int shift = 62 + __builtin_clzll(number.digits | 1) - __builtin_clzll(five);
    wide dividend = (wide)number.digits << shift;
    uint64_t quotient = (uint64_t)(dividend / five);
    quotient |= (wide)quotient * five != dividend;
    return (double)(int64_t)quotient * power_of_two(number.exponent - shift);
}

/* The digits from `text` to `end`, read as an integer, times 10^exponent. */
static double round_long_decimal(const char *text, const char *end, long exponent)
{
    char plain[DIGITS_THAT_MATTER + 2 + LM_NUMBER_SIZE] = "0";
    size_t length = 1;
    bool dropped = false;
    for (; text < end; text++) {
        if (*text == '.' || (*text == '0' && length == 1))
            continue;
        if (length < DIGITS_THAT_MATTER) {
            plain[length++] = *text;
        } else {
            dropped = dropped || *text != '0';
            exponent++;
        }
    }
    snprintf(plain + length, LM_NUMBER_SIZE, "%de%ld", dropped, exponent - 1);
    return strtod(plain, NULL);
}

/* Fortran drops the letter from an exponent of three digits. */
static const char *parse_exponent(const char *text, bool after_point, long *exponent)
{
    bool lettered = lm_lower(*text) == 'e' || lm_lower(*text) == 'd';
    const char *sign = text + lettered, *digits = sign + (*sign == '+' || *sign == '-'), *end = digits;
    long size = 0;
    for (; lm_is_digit(*end); end++)
        size = size < HUGE_EXPONENT ? 10 * size + (*end - '0') : size;
    if (end == digits || (!lettered && !(after_point && end - digits == 3)))
        return text;
    *exponent += *sign == '-' ? -size : size;
    return end;
}

static const char *parse_not_finite(const char *text, double *value)
{
    static const char *const words[] = {"nan", "infinity", "inf"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        const char *end = lm_after_prefix(text, words[i]);
        if (end) {
            *value = i ? INFINITY : NAN;
            return end;
        }
    }
    return NULL;
}

static const char *parse_magnitude(const char *text, double *value)
{
    const char *end = text, *point = NULL;
    uint64_t digits = 0;
    size_t significant = 0;
    for (;; end++) {
        if (lm_is_digit(*end)) {
            digits = 10 * digits + (uint64_t)(*end - '0');
            significant += significant || digits;
        } else if (*end == '.' && !point) {
            point = end;
        } else {
            break;
        }
    }
    if (end == text + (point != NULL))
        return parse_not_finite(text, value);
    long exponent = point ? point + 1 - end : 0;
    const char *after = parse_exponent(end, point != NULL, &exponent);
    if (significant <= DIGITS_IN_64_BITS && labs(exponent) <= LAST_POWER)
        *value = round_decimal((decimal){digits, (int)exponent});
    else
        *value = round_long_decimal(text, end, exponent);
    return after;
}

const char *lm_parse_double(const char *text, double *value)
{
    const char *end = parse_magnitude(text + (*text == '-' || *text == '+'), value);
    if (end && *text == '-')
        *value = -*value;
    return end;
}

const char *lm_parse_integer(const char *text, int64_t *value)
{
    const char *digits = text + (*text == '-' || *text == '+'), *end = digits;
    uint64_t size = 0;
    for (; lm_is_digit(*end); end++) {
        if (size > INT64_MAX / 10)
            return NULL;
        size = 10 * size + (uint64_t)(*end - '0');
    }
    if (end == digits || size > INT64_MAX)
        return NULL;
    *value = *text == '-' ? -(int64_t)size : (int64_t)size;
    return end;
}

static bool take_word(char **cursor, const char *end)
{
    if (!end || (*end && !lm_is_blank(*end)))
        return false;
    *cursor = (char *)end;
    return true;
}

bool lm_take_double(char **cursor, double *value)
{
    return take_word(cursor, lm_parse_double(lm_skip_blanks(*cursor), value));
}

bool lm_take_integer(char **cursor, int64_t *value)
{
    return take_word(cursor, lm_parse_integer(lm_skip_blanks(*cursor), value));
}

size_t lm_print_integer(char text[LM_NUMBER_SIZE], int64_t value)
{
    uint64_t size = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    size_t length = 1 + (value < 0);
    for (uint64_t limit = 10; size >= limit; limit *= 10)
        length++;
    char *at = text + length;
    text[0] = '-';
    *at = '\0';
    for (; size >= 100; size /= 100) {
        unsigned pair = (unsigned)(size % 100);
        *--at = (char)('0' + pair % 10);
        *--at = (char)('0' + pair / 10);
    }
    *--at = (char)('0' + size % 10);
    if (size >= 10)
        *--at = (char)('0' + size / 10);
    return length;
}

/* Scales a value of 1e-13 to 1e15, and the midpoints to its neighbours, to 17 or 18 digits. Then drops digits for as
 * long as a whole number remains strictly between the midpoints, as in Adams's Ryu (2018). */
static decimal shortest_in_range(double value)
{
    uint64_t bits, one = (uint64_t)1 << FRACTION_BITS;
    memcpy(&bits, &value, sizeof bits);
    int binary = (int)(bits >> FRACTION_BITS) - EXPONENT_BIAS;
    int tens = 16 - (int)floor(binary * (M_LN2 / M_LN10));
    int tabled = tens < LAST_POWER ? tens : LAST_POWER, shift = FRACTION_BITS + 2 - binary - tens;
    wide five = (wide)POWERS_OF_FIVE[tabled] * POWERS_OF_FIVE[tens - tabled];
    uint64_t quarters = 4 * (one | (bits & (one - 1)));
    uint64_t below = (uint64_t)((quarters - (quarters == 4 * one ? 1 : 2)) * five >> shift);
    uint64_t highest = (uint64_t)(((quarters + 2) * five - 1) >> shift);
    uint64_t twice = (uint64_t)(quarters * five >> (shift - 1));
    for (; below / 10 < highest / 10; tens--) {
        below /= 10;
        highest /= 10;
        twice /= 10;
    }
    uint64_t nearest = (twice + 1) / 2;
    return (decimal){nearest <= below ? below + 1 : nearest > highest ? highest : nearest, -tens};
}

static decimal shortest_by_trial(double value)
{
    decimal number = {0};
    for (int precision = 14; precision <= 16; precision++) {
        char text[2 * LM_NUMBER_SIZE];
        snprintf(text, sizeof text, "%.*e", precision, value);
        const char *at = text;
        for (number.digits = 0; *at != 'e'; at++)
            if (lm_is_digit(*at))
                number.digits = 10 * number.digits + (uint64_t)(*at - '0');
        number.exponent = (int)strtol(at + 1, NULL, 10) - precision;
        size_t length = lm_print_integer(text, (int64_t)number.digits);
        if (round_long_decimal(text, text + length, number.exponent) == value)
            break;
    }
    for (; number.digits % 10 == 0; number.digits /= 10)
        number.exponent++;
    return number;
}

/* `whole` of the digits come before the point; zeros pad either side. */
static char *put_with_point(char *at, const char *digits, int count, int whole)
{
    for (int i = whole > 0 ? 0 : whole - 1; i < count || i <= whole; i++) {
        if (i == whole)
            *at++ = '.';
        *at++ = i >= 0 && i < count ? digits[i] : '0';
    }
    *at = '\0';
    return at;
}

size_t lm_print_double(char text[LM_NUMBER_SIZE], double value)
{
    char *at = text;
    if (signbit(value) && !isnan(value))
        *at++ = '-';
    value = fabs(value);
    if (value == 0 || !isfinite(value))
        return (size_t)(stpcpy(at, value == 0 ? "0.0" : isnan(value) ? "nan" : "inf") - text);
    decimal number = value >= 1e-13 && value < 1e15 ? shortest_in_range(value) : shortest_by_trial(value);
    char digits[LM_NUMBER_SIZE];
    int count = (int)lm_print_integer(digits, (int64_t)number.digits), whole = count + number.exponent;
    if (whole > -4 && whole <= 16)
        return (size_t)(put_with_point(at, digits, count, whole) - text);
    at = stpcpy(put_with_point(at, digits, count, 1), whole > 0 ? "e+" : "e-");
    if (abs(whole - 1) < 10)
        *at++ = '0';
    lm_print_integer(digits, abs(whole - 1));
    return (size_t)(stpcpy(at, digits) - text);
}
