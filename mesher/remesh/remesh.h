/* Local remeshing: puts surfaces into a finished mesh, and changes only the tets near them.
 *
 * The tets near the surfaces are hollowed out. The hollow's faces, the old faces, lines and pinned nodes inside it, and
 * the surfaces make a small model, which an engine fills. The result is a patch, for the mesh's owner to apply.
 */
#ifndef LM_REMESH_REMESH_H
#define LM_REMESH_REMESH_H

#include "mesher/base/memory.h"

#include <lithomesh/mesher.h>

enum { LM_NO_SIDE = -1 };

/* Faces or edges of the old mesh that must stay. */
typedef struct {
    const char *name;
    int cell_size; /* 3 for faces, 2 for edges */
    size_t count;
    const lm_index *nodes;
    int side; /* of a crack: 0 when the tets lie behind these faces, 1 when before; otherwise LM_NO_SIDE */
} lm_kept_set;

typedef struct {
    const char *name;
    size_t count;
    const double *xyz; /* nine numbers a triangle */
    bool crack;
    lm_index joins; /* the kept set that it continues, and must turn like; or LM_NONE */
} lm_insertion;

typedef struct {
    size_t node_count, tet_count;
    const double *xyz;
    const lm_index *tets;
    /* Faces between tets of unlike zones stay, and new tets take the zone of their place. */
    uint64_t (*zone_of)(const void *context, lm_index tet);
    const void *context;
    const bool *pinned; /* for each node, whether it must stay; may be NULL */
    size_t set_count, insertion_count;
    const lm_kept_set *sets;
    const lm_insertion *insertions;
    lm_engine engine;
    lm_effort effort;
} lm_remesh_request;

typedef struct {
    double xyz[3];
    lm_index original;   /* the old node that a crack has split it from, or LM_NONE */
    lm_index parents[4]; /* old nodes, whose weighted mean is its place */
    double weights[4];
    lm_index corner; /* of the inserted triangles, counting through all insertions, that it lies at; or LM_NONE */
} lm_new_node;

typedef struct {
    lm_index nodes[4]; /* new nodes are numbered on from the old */
    lm_index donor;    /* the old tet at its centre */
    /* Opposite each corner, as 4 * tet + corner: the old face that stayed there; or, on the new part of a crack, the
     * nearest face of the same side of the old part; or LM_NONE. */
    lm_index old_faces[4];
} lm_new_tet;

/* A kept face or edge that has other nodes now. */
typedef struct {
    lm_index set, cell, nodes[3];
} lm_moved_cell;

/* An inserted triangle. Side 0 lies behind it and side 1 before it. */
typedef struct {
    lm_index insertion;
    lm_index nodes[2][3]; /* those of the other side where this one has no tet */
    bool open;            /* it is a crack, with tets on both sides */
} lm_new_face;

/* Starts as all zeros. */
typedef struct {
    lm_indices removed; /* old tets, in order */
    lm_indices dropped; /* old nodes */
    LM_LIST(lm_new_node) nodes;
    LM_LIST(lm_new_tet) tets;
    LM_LIST(lm_moved_cell) moved;
    LM_LIST(lm_new_face) faces;
    double trouble[3]; /* after LM_BAD_INPUT, where the fault is; the message does not say */
} lm_patch;

/* The caller releases the patch, also after a failure. */
lm_status lm_remesh(const lm_remesh_request *request, lm_patch *patch, lm_job *job);
void lm_patch_release(lm_patch *patch);

#endif
