/* Orders of nodes that keep work local. */
#ifndef LM_TETS_ORDER_H
#define LM_TETS_ORDER_H

#include "mesher/tets/sweep.h"

/* Along a Hilbert curve. */
lm_status lm_sort_by_place(const lm_tets *mesh, lm_indices *nodes, lm_job *job);

/* Exchanges the places of some nodes that are not in the mesh, so that they are listed along the curve. */
lm_status lm_renumber_by_place(lm_tets *mesh, const lm_indices *nodes, lm_job *job);

/* Sweeps over nodes that are listed along the curve, in rounds of growing size, each a random sample. That is as local
 * as the curve, and as safe from bad cases as a random order (Amenta, Choi and Rote). */
lm_status lm_sweep_in_rounds(lm_crew *crew, const lm_task *task, const lm_indices *nodes, unsigned seed, lm_job *job);

#endif
