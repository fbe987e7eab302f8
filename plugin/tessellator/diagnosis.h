/* What is wrong with a model and which regions it has, in the user's terms. Places and volumes are in the coordinates
 * of the model's files, so z is a depth when `depth` says so. */
#ifndef LM_TESSELLATOR_DIAGNOSIS_H
#define LM_TESSELLATOR_DIAGNOSIS_H

#include "plugin/objects/collection.h"

#include <lithomesh/mesher.h>

/* The defects of one kind between the same objects. Names point into the model. */
typedef struct {
    const char *kind; /* such as "hole" or "intersection" */
    lm_severity severity;
    size_t count;
    const char *objects[2], *files[2]; /* NULL where there is no second object, or no file */
    const char *region;                /* the declared region that leaks, or NULL */
    double place[3], measure;          /* of the worst of them; lm_defect_kind says what is measured */
    char *text;                        /* one line that says all this */
    const char *advice;
} lm_finding;

typedef struct {
    lm_severity severity;
    char *text; /* without the severity; an indented line of advice may follow a newline */
} lm_remark;

typedef struct {
    char *name;
    double volume, low[3], high[3];
} lm_found_region;

/* Starts as all zeros. */
typedef struct {
    bool meshable; /* no finding is an error */
    bool depth;
    LM_LIST(lm_found_region) regions;
    LM_LIST(lm_finding) findings; /* all of them, errors first: for programs */
    LM_LIST(lm_remark) summary;   /* the same in a few lines of each kind: for people */
    lm_collection overlay;        /* the defects as shapes named for their kinds, for lm_write_shapes */
} lm_diagnosis;

/* Defects do not make it fail. The model must outlast the diagnosis, which the caller releases, also after a failure.
 */
lm_status lm_diagnose(const lm_collection *model, lm_diagnosis *diagnosis, lm_job *job);
void lm_diagnosis_release(lm_diagnosis *diagnosis);

/* "note", "warning" or "error". */
const char *lm_severity_name(lm_severity severity);

#endif
