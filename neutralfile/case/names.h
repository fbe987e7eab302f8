/* Lists of names in a case file's attributes. */
#ifndef LM_CASE_NAMES_H
#define LM_CASE_NAMES_H

#include "mesher/base/memory.h"

/* Starts as all zeros. */
typedef struct {
    char *whole; /* the unsplit text, which may itself be one name with blanks in it */
    LM_LIST(char *) words;
} lm_names;

/* Splits at blanks and commas, except within quotes. The caller releases `names`, also after a failure. */
lm_status lm_names_split(const char *text, lm_names *names, lm_job *job);
void lm_names_release(lm_names *names);

#endif
