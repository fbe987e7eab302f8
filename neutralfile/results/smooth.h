/* Bringing the values that a solver gives inside elements to the vertices. */
#ifndef LM_RESULTS_SMOOTH_H
#define LM_RESULTS_SMOOTH_H

#include "neutralfile/results/match.h"

/* Starts as all zeros. */
typedef struct {
    const lm_match *match;
    size_t vertex_count;
    lm_index *tet_materials;    /* a tet of the deck */
    lm_index *vertex_materials; /* a vertex of the solid: the lowest among its tets */
    double *volumes;            /* a tet of the deck */
    double *weights;            /* a vertex; scratch */
    bool has_jumps;             /* there are several materials */
} lm_smoother;

/* The caller releases `smoother`, also after a failure. */
lm_status lm_smoother_start(lm_smoother *smoother, const lm_match *match, const lm_msolid *solid, lm_job *job);
void lm_smoother_release(lm_smoother *smoother);

/* Whether the points of every record are known, as those of Gauss rules with 1, 4 and 5 points are. */
bool lm_can_extrapolate(const lm_field *field, lm_field_kind kind);

/* Extrapolates a column to the corners of each tet, and takes at each vertex the mean over the tets of the vertex's
 * material, weighted by volume. `at_tets`, unless NULL, gets each tet's own mean. Where there is no data, NaN. */
void lm_smooth(lm_smoother *smoother, const lm_field *field, lm_field_kind kind, size_t column, double *at_vertices,
               double *at_tets);

#endif
