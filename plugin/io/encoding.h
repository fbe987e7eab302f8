/* Turning the encodings that users' files come in into UTF-8. */
#ifndef LM_IO_ENCODING_H
#define LM_IO_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t width; /* bytes in a code unit: 1, 2 for UTF-16, or 4 for UTF-32 */
    bool big_endian;
} lm_encoding;

/* From the first bytes of a file, which need not have a byte-order mark. Binary data has width 1. */
lm_encoding lm_detect_encoding(const char *bytes, size_t size);

/* Converts the whole characters among `size` wide bytes, and tells in *used how many bytes those were. `text` has room
 * for 2 * size bytes. Returns its length. */
size_t lm_wide_to_utf8(lm_encoding encoding, const char *bytes, size_t size, size_t *used, char *text);

/* Western languages hardly ever have three accented letters in a row, and Cyrillic or Asian code pages always do. */
bool lm_looks_like_other_code_page(const char *bytes, size_t size);

/* Copies what is UTF-8, and converts other bytes from Windows-1252, in which accented letters hardly ever form valid
 * UTF-8. `text` has room for 3 * size + 1 bytes, and gets a NUL. Returns its length. */
size_t lm_narrow_to_utf8(const char *bytes, size_t size, char *text);

#endif
