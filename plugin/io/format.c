#include "plugin/io/format.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

char *lm_format_text(const char *format, va_list arguments)
{
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return NULL;
    locale_t before = uselocale(c_locale);
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (text)
        vsnprintf(text, (size_t)length + 1, format, arguments);
    uselocale(before);
    freelocale(c_locale);
    return text;
}
