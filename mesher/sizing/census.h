/* How many nodes a field asks for, without meshing. */
#ifndef LM_SIZING_CENSUS_H
#define LM_SIZING_CENSUS_H

#include "mesher/sizing/field.h"

/* Estimates the nodes inside the regions that are not void. `effort` is about how many cells to split at each scale of
 * length; the time does not depend on the answer, however large. */
lm_status lm_count_inner_nodes(const lm_field *field, const bool *voids, size_t effort, double *nodes, lm_job *job);

#endif
