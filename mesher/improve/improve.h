/* The optimiser, shared by the engines. It changes only rock, and keeps walls, wires and fixed nodes. */
#ifndef LM_IMPROVE_IMPROVE_H
#define LM_IMPROVE_IMPROVE_H

#include "mesher/tets/sweep.h"

#include <lithomesh/mesher.h>

lm_status lm_improve(lm_crew *crew, lm_effort effort, lm_job *job);

/* What an effort means. */
typedef struct {
    int passes;       /* of smoothing and flipping over all rough tets */
    int later_passes; /* and over those that stay poor */
    double goal;      /* the angle, in degrees, below which a tet is mended */
    double budget;    /* how many tets get the dear operations, per thousand in the mesh */
    int rounds;       /* how often a tet that is stuck is tried */
    int growth;       /* how far their cavities may grow */
} lm_ambition;

/* ---- The two stages. Each starts from the tets listed. ---- */

/* Lowers the energy of the mesh as a whole, and leaves the tets that are still rough. */
lm_status lm_polish(lm_crew *crew, const lm_ambition *ambition, lm_indices *tets, lm_job *job);

/* Raises the worst quality. */
lm_status lm_mend(lm_crew *crew, const lm_ambition *ambition, lm_indices *tets, lm_job *job);

/* Only rough tets are worked on. */
bool lm_is_rough(const lm_tets *mesh, const lm_tet *tet);

/* Lists the free nodes of some tets, each once. */
lm_status lm_list_free_nodes(lm_tets *mesh, const lm_indices *tets, lm_indices *nodes, lm_job *job);

#endif
