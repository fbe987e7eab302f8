#include "plugin/io/encoding.h"

#include <stdint.h>
#include <string.h>

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, AFTER_SURROGATES = 0xe000, LAST_CHARACTER = 0x10ffff };
enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, SAMPLE_SIZE = 1024 };

static uint32_t unit_at(lm_encoding encoding, const char *bytes)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* Text has no NUL, and either a mark or mostly ASCII. */
static bool reads_as_text(lm_encoding encoding, const char *bytes, size_t size)
{
    size_t count = (size < SAMPLE_SIZE ? size : SAMPLE_SIZE) / encoding.width, ascii = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t unit = unit_at(encoding, bytes + i * encoding.width);
        if (unit == 0 || unit > LAST_CHARACTER)
            return false;
        ascii += unit < 0x80;
    }
    return count && (unit_at(encoding, bytes) == BYTE_ORDER_MARK || 2 * ascii > count);
}

lm_encoding lm_detect_encoding(const char *bytes, size_t size)
{
    static const lm_encoding wide[] = {{2, false}, {2, true}, {4, false}, {4, true}};
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (reads_as_text(wide[i], bytes, size))
            return wide[i];
    return (lm_encoding){1, false};
}

static bool is_character(uint32_t code)
{
    return code < HIGH_SURROGATE || (code >= AFTER_SURROGATES && code <= LAST_CHARACTER);
}

static size_t put_utf8(uint32_t code, char *text)
{
    static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        text[i] = (char)(0x80 | (code & 0x3f));
    text[0] = (char)(lead[length] | code);
    return length;
}

size_t lm_wide_to_utf8(lm_encoding encoding, const char *bytes, size_t size, size_t *used, char *text)
{
    size_t length = 0, at = 0;
    for (; at + encoding.width <= size; at += encoding.width) {
        uint32_t code = unit_at(encoding, bytes + at);
        if (encoding.width == 2 && code >= HIGH_SURROGATE && code < LOW_SURROGATE) {
            if (at + 4 > size)
                break;
            uint32_t low = unit_at(encoding, bytes + at + 2);
            if (low >= LOW_SURROGATE && low < AFTER_SURROGATES) {
                code = 0x10000 + ((code - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
                at += 2;
            }
        }
        length += put_utf8(is_character(code) ? code : REPLACEMENT, text + length);
    }
    *used = at;
    return length;
}

/* The length of the valid UTF-8 sequence that starts these bytes, or 0. */
static size_t sequence_length(const char *bytes, size_t size)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t code = (unsigned char)bytes[0];
    size_t length = code >= 0xf0 ? 4 : code >= 0xe0 ? 3 : 2;
    if (code < 0xc0 || code >= 0xf8 || length > size)
        return code < 0x80;
    code &= 0x7fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    return code >= least[length] && is_character(code) ? length : 0;
}

bool lm_looks_like_other_code_page(const char *bytes, size_t size)
{
    size_t run = 0;
    bool legacy = false;
    for (size_t at = 0; at < size;) {
        size_t length = sequence_length(bytes + at, size - at);
        legacy = length != 1 && (legacy || !length);
        run = length == 1 ? 0 : run + 1;
        if (legacy && run >= 3)
            return true;
        at += length ? length : 1;
    }
    return false;
}

size_t lm_narrow_to_utf8(const char *bytes, size_t size, char *text)
{
    /* Windows-1252 differs from Latin-1 only from 0x80 to 0x9f. */
    static const uint16_t windows[32] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                         0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                         0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                         0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    size_t length = 0;
    for (size_t at = 0; at < size;) {
        size_t valid = sequence_length(bytes + at, size - at);
        uint32_t code = (unsigned char)bytes[at];
        memcpy(text + length, bytes + at, valid);
        length += valid ? valid : put_utf8(code < 0xa0 ? windows[code - 0x80] : code, text + length);
        at += valid ? valid : 1;
    }
    text[length] = '\0';
    return length;
}
