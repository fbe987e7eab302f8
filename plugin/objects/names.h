/* Names: copying, comparing, and suggesting the one that was meant. */
#ifndef LM_OBJECTS_NAMES_H
#define LM_OBJECTS_NAMES_H

#include "mesher/base/job.h"

/* Frees *name and puts a copy of `text` there; NULL copies as NULL. */
lm_status lm_name_set(char **name, const char *text, lm_job *job);

/* Likewise, with the text that printf gives in the C locale. *name may be among the arguments. */
lm_status lm_name_format(char **name, lm_job *job, const char *format, ...) LM_PRINTF(3);

/* Ignores the case of ASCII letters, in any locale. */
bool lm_same_word(const char *a, const char *b);

enum { LM_LISTED_NAMES = 12 };

/* Start it as {.wanted = name}, offer it every known name, then append it to the job's message. It copies nothing. */
typedef struct {
    const char *wanted;
    const char *nearest; /* NULL when none is near */
    size_t distance, count;
    const char *listed[LM_LISTED_NAMES];
} lm_suggestion;

void lm_suggestion_offer(lm_suggestion *suggestion, const char *known);

/* Appends `; did you mean "x"?`, or `; choose from "a", "b"` when none is near. */
void lm_suggestion_append(const lm_suggestion *suggestion, lm_job *job);

#endif
