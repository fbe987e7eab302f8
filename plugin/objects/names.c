#include "plugin/objects/names.h"

#include "plugin/io/format.h"
#include "plugin/io/words.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_COMPARED = 64 };

static lm_status replace(char **name, char *text, lm_job *job)
{
    if (!text)
        return LM_OUT_OF_MEMORY(job);
    free(*name);
    *name = text;
    return LM_OK;
}

lm_status lm_name_set(char **name, const char *text, lm_job *job)
{
    if (text)
        return replace(name, strdup(text), job);
    free(*name);
    *name = NULL;
    return LM_OK;
}

lm_status lm_name_format(char **name, lm_job *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = lm_format_text(format, arguments);
    va_end(arguments);
    return replace(name, text, job);
}

bool lm_same_word(const char *a, const char *b)
{
    const char *rest = lm_after_prefix(a, b);
    return rest && !*rest;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Letters inserted, deleted, replaced or swapped with their neighbour, whatever their case. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST_COMPARED), columns = strnlen(b, LONGEST_COMPARED);
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            cost[i][j] = i + j;
            if (!i || !j)
                continue;
            size_t best = cost[i - 1][j - 1] + (lm_lower(a[i - 1]) != lm_lower(b[j - 1]));
            if (i > 1 && j > 1 && lm_lower(a[i - 1]) == lm_lower(b[j - 2]) && lm_lower(a[i - 2]) == lm_lower(b[j - 1]))
                best = least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = least(best, least(cost[i - 1][j], cost[i][j - 1]) + 1);
        }
    }
    return cost[rows][columns];
}

void lm_suggestion_offer(lm_suggestion *suggestion, const char *known)
{
    for (size_t i = 0; i < least(suggestion->count, LM_LISTED_NAMES); i++)
        if (strcmp(suggestion->listed[i], known) == 0)
            return;
    if (suggestion->count < LM_LISTED_NAMES)
        suggestion->listed[suggestion->count] = known;
    suggestion->count++;

    const char *wanted = suggestion->wanted;
    size_t distance = edit_distance(wanted, known);
    bool one_starts_other =
        least(strlen(wanted), strlen(known)) >= 3 && (lm_after_prefix(known, wanted) || lm_after_prefix(wanted, known));
    bool near = one_starts_other || distance <= (strlen(wanted) + 2) / 3;
    if (near && (!suggestion->nearest || distance < suggestion->distance)) {
        suggestion->nearest = known;
        suggestion->distance = distance;
    }
}

void lm_suggestion_append(const lm_suggestion *suggestion, lm_job *job)
{
    if (suggestion->nearest) {
        lm_job_append(job, "; did you mean \"%s\"?", suggestion->nearest);
        return;
    }
    for (size_t i = 0; i < least(suggestion->count, LM_LISTED_NAMES); i++)
        lm_job_append(job, "%s \"%s\"", i ? "," : "; choose from", suggestion->listed[i]);
    if (suggestion->count > LM_LISTED_NAMES)
        lm_job_append(job, " and %zu more", suggestion->count - LM_LISTED_NAMES);
}
