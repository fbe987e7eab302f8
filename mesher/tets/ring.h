/* The ring of tets round an edge, and the flips that remove the edge or shrink its ring. */
#ifndef LM_TETS_RING_H
#define LM_TETS_RING_H

#include "mesher/tets/cavity.h"

enum { LM_MAX_RING = 48 };

/* Tet k is a, b, nodes[k], nodes[k + 1], in positive order; nodes[count] repeats nodes[0]. */
typedef struct {
    lm_index a, b;
    int count;
    lm_index nodes[LM_MAX_RING + 1], tets[LM_MAX_RING];
} lm_ring;

/* Walks round edge a b of tet `t`. False when the edge must stay, or has more than `most` tets. */
bool lm_ring_gather(lm_editor *editor, lm_index t, lm_index a, lm_index b, int most, lm_ring *ring);

/* A triangulation's worth: costs add up, and among equal costs the higher worst quality wins. */
typedef struct {
    double cost, quality;
} lm_worth;

/* Whether the triangle on corners i < j < k of a polygon is allowed, and if so its worth. */
typedef bool lm_triangle_fn(void *context, int i, int j, int k, lm_worth *worth);

/* Finds the best triangulation of the polygon `nodes`, by Klincsek's dynamic programme, and leaves in editor->quads
 * the tets that join its triangles to `below` and `above`. */
bool lm_plan_polygon(lm_editor *editor, const lm_index *nodes, int count, lm_index below, lm_index above,
                     lm_triangle_fn *judge, void *context, lm_worth *worth);

/* Replaces some tets with editor->quads. */
bool lm_replace_tets(lm_editor *editor, const lm_index *tets, int count);

#endif
