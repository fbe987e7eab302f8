/* A consistent orientation for each surface. */
#ifndef LM_SURFACE_TURNING_H
#define LM_SURFACE_TURNING_H

#include "mesher/surface/model.h"

/* Says, for each triangle of one surface, whether to reverse it so that all turn as most of their sheet does. With
 * `one_way`, separate sheets that are roughly parallel face the same way too. `reversed` covers the whole model. */
lm_status lm_turn_surface(const lm_model *model, lm_index object, bool one_way, bool *reversed, lm_job *job);

#endif
