/* A star is a closed set of triangles and the tets that join them to one point. These find the best place for it. */
#ifndef LM_IMPROVE_STAR_H
#define LM_IMPROVE_STAR_H

#include "mesher/tets/cavity.h"

enum { LM_LANES = 4, LM_MAX_STAR = 256 };

/* Triangles are kept by coordinate, relative to `origin`, so that LM_LANES of them are worked on at once. */
typedef struct {
    lm_vec origin;
    int count;
    _Alignas(32) double corners[3][3][LM_MAX_STAR];
} lm_star;

/* Each is false when there are too many triangles. The first takes the cavity to be the node's ball. */
bool lm_star_of_ball(lm_star *star, const lm_editor *editor, lm_index node);
bool lm_star_of_facets(lm_star *star, const lm_editor *editor, lm_vec origin);

/* Takes a Newton step towards the least total energy. Says by what share the energy fell: 0 if the point stayed.
 * Energy above `knee` counts by its logarithm, so that a tet that the input forces cannot spoil its neighbours. */
double lm_star_relax(const lm_star *star, lm_vec *place, double knee);
#define LM_NO_KNEE 1e100

/* The worst quality with the point at `place`. `each`, if not NULL, takes that of every tet. */
double lm_star_quality(const lm_star *star, lm_vec place, double *each);

/* Moves a point that sees all the triangles so as to raise the worst quality, and returns that. Stops at `enough`. */
double lm_star_raise(const lm_star *star, lm_vec *place, int steps, double enough);

#endif
