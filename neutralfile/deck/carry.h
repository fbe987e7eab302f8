/* Supports and loads through a local remeshing. Unlike other properties, they cannot just be interpolated. */
#ifndef LM_DECK_CARRY_H
#define LM_DECK_CARRY_H

#include "plugin/remesh/remesher.h"

/* Marks the nodes that have a support or a force, which remeshing must keep. The caller frees *pinned, which is NULL
 * when the solid has no such properties. */
lm_status lm_conditions_pin_nodes(const lm_msolid *solid, bool **pinned, lm_job *job);

/* Mends the conditions that the remesher has carried from `old` to `solid`. The parts of a split node share its force,
 * faces keep their supports and pressures, and the new part of a crack takes the pressure of the old part beside it. */
lm_status lm_conditions_carry(const lm_msolid *old, const lm_lineage *lineage, lm_msolid *solid, lm_job *job);

#endif
