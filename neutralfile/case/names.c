#include "neutralfile/case/names.h"

#include "plugin/io/words.h"
#include "plugin/objects/names.h"

#include <string.h>

#define SEPARATORS " \t\r\n,"

lm_status lm_names_split(const char *text, lm_names *names, lm_job *job)
{
    text = lm_skip_blanks(text);
    size_t whole = strlen(text);
    while (whole && lm_is_blank(text[whole - 1]))
        whole--;
    LM_TRY(lm_name_format(&names->whole, job, "%.*s", (int)whole, text));

    for (text += strspn(text, SEPARATORS); *text; text += strspn(text, SEPARATORS)) {
        const char *closing = *text == '\'' || *text == '"' ? strchr(text + 1, *text) : NULL;
        const char *start = closing ? text + 1 : text;
        size_t length = closing ? (size_t)(closing - start) : strcspn(text, SEPARATORS);
        LM_TRY(LM_PUSH(names->words, NULL, job));
        LM_TRY(lm_name_format(&names->words.items[names->words.count - 1], job, "%.*s", (int)length, start));
        text = closing ? closing + 1 : start + length;
    }
    return LM_OK;
}

void lm_names_release(lm_names *names)
{
    for (size_t i = 0; i < names->words.count; i++)
        free(names->words.items[i]);
    free(names->words.items);
    free(names->whole);
    *names = (lm_names){0};
}
