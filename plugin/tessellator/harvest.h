/* The mesher's mesh as an MSolid. */
#ifndef LM_TESSELLATOR_HARVEST_H
#define LM_TESSELLATOR_HARVEST_H

#include "plugin/tessellator/binding.h"

/* `is_crack` has an entry for each shape. The caller releases the solid, also after a failure. */
lm_status lm_harvest_solid(const lm_binding *binding, const lm_mesh *mesh, const bool *is_crack, lm_msolid *solid,
                           lm_job *job);

/* Its step that adds face sets, cracks and edge sets to a solid that has its regions. Shapes of one name share a set.
 */
lm_status lm_harvest_sets(const lm_collection *model, const lm_mesh *mesh, const bool *is_crack, lm_msolid *solid,
                          lm_job *job);

#endif
