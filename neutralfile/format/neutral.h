/* The Neutral File: a deck, results, or both. */
#ifndef LM_FORMAT_NEUTRAL_H
#define LM_FORMAT_NEUTRAL_H

#include "neutralfile/results/results.h"

typedef enum { LM_TECGRAF, LM_FAST } lm_dialect;

/* Starts as all zeros. */
typedef struct {
    lm_dialect dialect;
    lm_deck deck;       /* without nodes and elements when the file holds only results */
    lm_results results; /* empty when the file holds only a deck */
} lm_neutral;

/* Whether a file's content is that of a Neutral File. Fails when it cannot be read. */
lm_status lm_neutral_recognise(const char *path, bool *is_neutral, lm_job *job);

/* Reads either dialect. Elements other than tets are refused by name. The caller releases `file`, also on failure. */
lm_status lm_neutral_read(const char *path, lm_neutral *file, lm_job *job);
void lm_neutral_release(lm_neutral *file);

/* `results` may be NULL. */
lm_status lm_neutral_write(const char *path, lm_dialect dialect, const lm_deck *deck, const lm_results *results,
                           lm_job *job);

#endif
