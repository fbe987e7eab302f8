/* The deck: a finite-element model as a solver sees it, whatever file it comes from. It is SI, with z up. */
#ifndef LM_DECK_DECK_H
#define LM_DECK_DECK_H

#include "mesher/geometry/box.h"
#include "neutralfile/deck/numbering.h"
#include "plugin/objects/msolid.h"

typedef struct {
    lm_index tet;
    int face;           /* the corner that it lies opposite */
    double traction[3]; /* force per area */
} lm_face_load;

/* Starts as all zeros, and owns all that it points to. An array is NULL when it would hold only zeros. */
typedef struct {
    char *title;

    lm_numbering nodes;
    double *xyz;
    uint8_t *fixed;     /* a node: bit 0 for x, bit 1 for y, bit 2 for z */
    double *prescribed; /* three a node: the displacement of its fixed directions */
    double *forces;     /* three a node */

    lm_numbering elements;
    int tet_size;            /* 4 or 10 nodes */
    lm_index *tets;          /* corners, of either handedness, then mid-edge nodes in the order of lm_edge_corners */
    lm_index *tet_materials; /* indices into `materials` */
    double *body_forces;     /* three a tet: force per volume */

    lm_numbering material_ids;
    LM_LIST(lm_material) materials; /* `young` is 0 where the constants are not given; `name` may be NULL */
    LM_LIST(lm_face_load) face_loads;

    char *unsupported; /* names a section of its file that would change the solution, but is not held here */
} lm_deck;

void lm_deck_release(lm_deck *deck);

static inline const lm_index *lm_deck_tet(const lm_deck *deck, size_t tet)
{
    return deck->tets + (size_t)deck->tet_size * tet;
}

static inline const double *lm_deck_point(const lm_deck *deck, lm_index node)
{
    return deck->xyz + 3 * (size_t)node;
}

static inline const double *lm_deck_corner(const lm_deck *deck, size_t tet, int corner)
{
    return lm_deck_point(deck, lm_deck_tet(deck, tet)[corner]);
}

static inline bool lm_deck_is_fixed(const lm_deck *deck, size_t node, int axis)
{
    return deck->fixed && (deck->fixed[node] >> axis & 1);
}

static inline bool lm_is_zero(const double vector[3])
{
    return vector[0] == 0 && vector[1] == 0 && vector[2] == 0;
}

/* Appends a copy of the material, under an id that no other has. */
lm_status lm_deck_add_material(lm_deck *deck, lm_index id, lm_material material, lm_job *job);

/* Lists the tets material by material, and otherwise in their order. The caller frees *order. */
lm_status lm_deck_order_by_material(const lm_deck *deck, lm_index **order, lm_job *job);

/* The bounding box of the tets. */
lm_box lm_deck_box(const lm_deck *deck);

/* Makes a deck of order 1 or 2 from a solid and the supports, loads, materials and gravity that it stores. Nodes and
 * tets keep their order, and mid-edge nodes follow the solid's. The caller releases `deck`, also after a failure. */
lm_status lm_deck_from_solid(const lm_msolid *solid, int order, lm_deck *deck, lm_job *job);

/* Likewise, with nodes and tets alone. */
lm_status lm_deck_mesh_from_solid(const lm_msolid *solid, int order, lm_deck *deck, lm_job *job);

/* Makes a solid of the corner nodes, with a region for each material. The caller releases it, also after a failure. */
lm_status lm_deck_to_solid(const lm_deck *deck, lm_msolid *solid, lm_job *job);

#endif
