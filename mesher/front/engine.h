/* The advancing-front engine, after Cavalcante Neto, Wawrzynek, Carvalho, Martha and Ingraffea, "An algorithm for
 * three-dimensional mesh generation for arbitrary regions with cracks" (2001). */
#ifndef LM_FRONT_ENGINE_H
#define LM_FRONT_ENGINE_H

#include "mesher/sizing/field.h"
#include "mesher/tets/sweep.h"

/* A front would step over a pattern whose size grew faster with distance. */
#define LM_FRONT_STEEPEST 0.5

typedef enum { LM_BY_GEOMETRY, LM_BY_TOPOLOGY, LM_BY_BACKTRACKING, LM_BY_FALLBACK, LM_PHASES } lm_phase;

/* Fills an empty mesh with the regions that are not void, and counts the tets that each phase made. The mesh holds
 * only rock: a wall with none behind it has no neighbour. Fails with LM_INTERNAL if a cavity stays open. */
lm_status lm_advance_fronts(const lm_field *field, const bool *voids, lm_tets *mesh, size_t made[LM_PHASES],
                            lm_job *job);

/* The method's own improvement: Laplacian smoothing in turn with remeshing round bad tets. */
lm_status lm_relax_front_mesh(lm_crew *crew, lm_job *job);

#endif
