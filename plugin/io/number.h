/* Numbers to and from text: exact, fast, and the same in every locale. */
#ifndef LM_IO_NUMBER_H
#define LM_IO_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each reads the number that starts `text` and returns its end, or NULL when there is none. A double is correctly
 * rounded, may have a Fortran exponent (1.5D+3, 1.5-103), and may be nan or inf. */
const char *lm_parse_double(const char *text, double *value);
const char *lm_parse_integer(const char *text, int64_t *value);

/* If the next word of a line is a number as a whole, reads it and moves the cursor past it. */
bool lm_take_double(char **cursor, double *value);
bool lm_take_integer(char **cursor, int64_t *value);

enum { LM_NUMBER_SIZE = 32 };

/* Each writes a text with its NUL and returns the length. A double gets as few digits as read back to the same bits,
 * and always a decimal point: 2.0, 0.1, 1.5e-07. */
size_t lm_print_double(char text[LM_NUMBER_SIZE], double value);
size_t lm_print_integer(char text[LM_NUMBER_SIZE], int64_t value);

#endif
