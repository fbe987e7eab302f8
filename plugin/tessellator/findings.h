/* A survey's defects in the user's terms. */
#ifndef LM_TESSELLATOR_FINDINGS_H
#define LM_TESSELLATOR_FINDINGS_H

#include "plugin/tessellator/binding.h"
#include "plugin/tessellator/diagnosis.h"

/* Sets the findings, the summary, `meshable` and `depth`. */
lm_status lm_find_defects(const lm_binding *binding, lm_diagnosis *diagnosis, lm_job *job);

const char *lm_defect_name(lm_defect_kind kind);

#endif
