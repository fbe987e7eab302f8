/* printf into new memory, in the C locale. */
#ifndef LM_IO_FORMAT_H
#define LM_IO_FORMAT_H

#include <stdarg.h>

/* Returns NULL when memory is short. The text is released with free(). */
char *lm_format_text(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));

#endif
