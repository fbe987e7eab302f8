/* The optimiser, shared by the engines. It changes only rock, and keeps walls, wires and fixed nodes. */
#ifndef LM_IMPROVE_IMPROVE_H
#define LM_IMPROVE_IMPROVE_H

#include "mesher/tets/sweep.h"

lm_status lm_improve(lm_crew *crew, lm_job *job);

/* Its two stages: the first lowers the energy of the mesh as a whole, the second raises the worst quality. Each starts
 * from the tets listed, and leaves those that may still be poor. */
lm_status lm_polish(lm_crew *crew, lm_indices *tets, lm_job *job);
lm_status lm_mend(lm_crew *crew, lm_indices *tets, lm_job *job);

#endif
