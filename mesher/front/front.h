/* The front of one region: the faces between its tets and the void that is still to fill.
 *
 * It starts as the region's walls. A fault inside the region is there twice, once facing each way, on the same nodes.
 * Wires and loose points are obstacles that a tet may touch only as its own edges and corners, so a full region holds
 * them. Every tet that the front builds has passed lm_front_fits(), which is exact: the rules that choose tets can
 * spoil quality, but not validity.
 */
#ifndef LM_FRONT_FRONT_H
#define LM_FRONT_FRONT_H

#include "mesher/base/sort.h"
#include "mesher/front/engine.h"
#include "mesher/front/octree.h"
#include "mesher/front/spacing.h"
#include "mesher/front/watch.h"

/* A corner of a face is 4 * face + k. */
typedef struct {
    lm_index node[3];              /* turning so that the void lies before it; node[0] is LM_NONE in a spare slot */
    lm_index behind;               /* the same face of a tet, as 4 * tet + face; LM_NONE for a wall */
    lm_index next[3], previous[3]; /* the corners round each of its nodes, as a list */
    uint8_t turn;                  /* see queue.c */
    uint64_t stamp;
} lm_front_face;

typedef struct {
    lm_index point;  /* of the model, or LM_NONE; once the fronts are joined, the node of the whole mesh */
    lm_index corner; /* the first in its list, or LM_NONE */
    lm_index degree; /* the length of that list */
    uint32_t rank;   /* along the Hilbert curve */
    uint8_t outside; /* with a current stamp, in lm_front_fits(): a bit for each face that it lies beyond */
    uint64_t stamp;
} lm_front_node;

typedef struct {
    LM_LIST(lm_keyed) current; /* the generation of faces being served, keyed by rank */
    size_t served;
    lm_indices next;
} lm_size_class;

typedef struct {
    lm_size_class classes[64];
    uint64_t occupied; /* a bit for each class */
} lm_queue;

typedef struct {
    const lm_spacing *spacing;
    lm_watch *watch;
    lm_index region;
    lm_box box;
    lm_job *job;      /* NULL except on the caller's thread */
    lm_status status; /* stays once it is a failure */

    lm_tets mesh;            /* with nodes of its own; a tet has no neighbour on a wall or on the front */
    LM_LIST(uint8_t) phases; /* the lm_phase that made each tet */
    LM_LIST(lm_front_node) nodes;
    LM_LIST(lm_front_face) faces;
    lm_indices spare_faces;
    size_t face_count;
    LM_LIST(lm_index[2]) obstacles; /* wires, and loose points as wires of no length */
    lm_octree octree;               /* of the faces and obstacles; an obstacle's item is LM_NONE */
    double unreported;              /* volume filled since the watch was last told */

    lm_queue *queue;
    uint64_t stamp; /* marks the nodes or faces met in one search */
    lm_finds *near;
    lm_indices shell, rim; /* the faces and nodes of a cavity */
} lm_front;

static inline bool lm_front_check(lm_front *front, lm_status status)
{
    if (status != LM_OK)
        front->status = status;
    return status == LM_OK;
}

static inline bool lm_face_is_spare(const lm_front_face *face)
{
    return face->node[0] == LM_NONE;
}

/* Whether a node is met for the first time since front->stamp was raised. */
static inline bool lm_front_meets_anew(lm_front *front, lm_index node)
{
    bool anew = front->nodes.items[node].stamp != front->stamp;
    front->nodes.items[node].stamp = front->stamp;
    return anew;
}

static inline lm_box lm_front_box(const lm_front *front, const lm_index nodes[3])
{
    return lm_box_of_triangle(LM_PLACES3(&front->mesh, nodes));
}

/* ---- Changing the front (front.c). Each returns false, or LM_NONE, only on a failure. ---- */

/* Readies an empty front, which starts as all zeros, for nodes in a box. */
bool lm_front_begin(lm_front *front, const lm_box *box);

/* Frees all but the mesh, its phases and its nodes; and then those too. */
void lm_front_retire(lm_front *front);
void lm_front_release(lm_front *front);

/* A node that is on no face yet. It gets its size and rank only once it is sure to stay. */
lm_index lm_front_add_node(lm_front *front, lm_vec place, lm_index point);
void lm_front_keep_node(lm_front *front, lm_index node);

/* Takes back the latest node. */
void lm_front_drop_node(lm_front *front);

bool lm_front_add_face(lm_front *front, const lm_index nodes[3], lm_index behind);
bool lm_front_add_obstacle(lm_front *front, lm_index a, lm_index b);

/* The face with these nodes that turns this way, or LM_NONE. */
lm_index lm_front_find(const lm_front *front, const lm_index nodes[3]);

/* Takes a tet out of the void, or gives one back to it. */
bool lm_front_build(lm_front *front, const lm_index nodes[4], lm_phase phase);
bool lm_front_dig(lm_front *front, lm_index t);

/* Digs out every tet behind the front. */
bool lm_front_widen(lm_front *front);

/* ---- Testing a tet (fit.c) ---- */

/* Lists in front->near the faces and obstacles that meet a box. False when there are too many. */
bool lm_front_look(lm_front *front, const lm_box *box);

/* Whether a tet, whose first three nodes are a face of the front, lies in the void and touches the front and the
 * obstacles only in whole nodes, edges and faces. front->near must cover it. */
bool lm_front_fits(lm_front *front, const lm_index nodes[4]);

/* ---- The phases ---- */

/* Lays the front on its region's walls, given as 2 * wall + side, and runs the phases until it is gone (region.c). */
lm_status lm_front_fill(lm_front *front, const lm_indices *sides, const lm_indices *loose_points);

/* Tries each face, the smallest first, and each new face in its turn (advance.c). */
typedef enum { LM_FIRST_TRY, LM_SECOND_TRY, LM_ANY_SHAPE } lm_pass;
void lm_front_advance(lm_front *front, lm_pass pass);

/* Digs round each small cavity until one point sees all of it, and fills it from there (backtrack.c). */
void lm_front_backtrack(lm_front *front);

/* Has the Delaunay engine fill all that is left (fallback.c). */
lm_status lm_front_hand_over(lm_front *front);

#endif
