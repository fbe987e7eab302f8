/* Boundary recovery: making each wall a face of the mesh. It climbs a ladder, one missing edge or triangle at a time.
 *
 *   1. Flips and edge removal clear what is in the way (flips.c).
 *   2. An inner point breaks up a knot that no flip loosens, and flips try again (steiner.c).
 *   3. The edge or triangle is split at the exact points where the mesh crosses it. Each point is then pulled off into
 *      the volume on each side, which makes the edge or triangle whole again (split.c, pull.c).
 *
 * The last rung may place nodes that doubles cannot hold. They are rational until all walls are in, and then rounded,
 * moved or removed (rounding.c).
 */
#ifndef LM_DELAUNAY_RECOVERY_H
#define LM_DELAUNAY_RECOVERY_H

#include "mesher/delaunay/delaunay.h"
#include "mesher/geometry/predicates.h"
#include "mesher/geometry/rational.h"
#include "mesher/improve/quality.h"
#include "mesher/tets/ring.h"

/* A missing edge (size 2), or a missing triangle whose edges are there (size 3). The third node of an edge is that of
 * one of its walls, or LM_NONE. */
typedef struct {
    lm_index node[3];
    int size;
} lm_target;

/* A free node, edge or face that meets the target's interior, and a tet that had it. */
typedef struct {
    lm_index node[3];
    int size;
    lm_index tet;
} lm_obstacle;

typedef struct {
    lm_tets *mesh;
    lm_editor *editor;
    unsigned rungs;
    double floor; /* if not 0, flips and cones make no tet of less quality */
    lm_recovery_figures *figures;
    LM_LIST(lm_rational) rationals; /* by node, from `first_added` on; valid where the node has LM_RATIONAL */
    lm_index first_added;
    size_t unrounded; /* new nodes that could not be rounded at once */
    lm_table leaves;  /* faces that are walls while a point is pulled off an edge */
    LM_LIST(lm_obstacle) obstacles;
    lm_indices seeds, candidates, split, polygon, loose;
} lm_recovery;

/* ---- Geometry on nodes that may be rational (places.c) ---- */

int lm_orient_rational_nodes(const lm_recovery *r, const lm_index nodes[4]);

static inline int lm_orient_nodes(const lm_recovery *r, lm_index a, lm_index b, lm_index c, lm_index d)
{
    const lm_node *n = r->mesh->nodes;
    if ((n[a].flags | n[b].flags | n[c].flags | n[d].flags) & LM_RATIONAL)
        return lm_orient_rational_nodes(r, (lm_index[]){a, b, c, d});
    return lm_orient(n[a].xyz, n[b].xyz, n[c].xyz, n[d].xyz);
}

static inline bool lm_may_make(const lm_recovery *r, lm_index a, lm_index b, lm_index c, lm_index d)
{
    return lm_orient_nodes(r, a, b, c, d) > 0 &&
           (r->floor == 0 || lm_quality_of(r->mesh, (lm_index[]){a, b, c, d}) > r->floor);
}

/* The unit normal of a triangle, accurate however small or thin it is. */
lm_vec lm_normal_of_nodes(const lm_recovery *r, lm_index a, lm_index b, lm_index c);

/* Each moves a node that was added during recovery. */
void lm_place_at(lm_recovery *r, lm_index node, lm_vec place);
bool lm_place_at_crossing(lm_recovery *r, lm_index node, const lm_index line[2], const lm_index plane[3],
                          lm_index halfway_to);
bool lm_place_beside(lm_recovery *r, lm_index node, lm_index base, lm_vec direction, int exponent);

/* ---- Finding things (obstacles.c) ---- */

/* A tet with this edge, or LM_NONE. `guess` may be any slot. */
lm_index lm_find_edge(lm_recovery *r, lm_index a, lm_index b, lm_index guess);

/* The face with these nodes, as 4 * tet + face, or LM_NONE. */
lm_index lm_find_face(lm_recovery *r, const lm_index nodes[3], lm_index guess);

bool lm_target_is_there(lm_recovery *r, const lm_target *target);

/* How the inside of segment a b meets a closed face that it is not coplanar with: 0 not at all, or in a node (1), an
 * edge (2) or the interior (3), whose nodes are left in `met`. */
int lm_segment_meets_face(const lm_recovery *r, lm_index a, lm_index b, const lm_index face[3], lm_index met[3]);

/* What the segment from a to b meets first, and the tet of a that has it. False when the segment is an edge. */
bool lm_first_obstacle(lm_recovery *r, lm_index a, lm_index b, lm_obstacle *first);

/* Lists the obstacles of a missing target, and leaves tets that hold them as the cavity. */
bool lm_list_obstacles(lm_recovery *r, const lm_target *target);

/* ---- Cones (cones.c) ---- */

/* Copies the cavity into r->seeds; the second also bounds it, and copies its rim into r->candidates. */
bool lm_keep_seeds(lm_recovery *r);
bool lm_keep_seeds_and_rim(lm_recovery *r);

/* Grows a cavity from r->seeds, by at most `growth` tets, until `apex` sees all of it. True if a cone over it would
 * keep all that must stay. */
bool lm_plan_cone(lm_recovery *r, lm_index apex, size_t growth);

bool lm_cone_from_new_node(lm_recovery *r, lm_vec place, size_t growth);

/* The worst quality in a cone over the bounded cavity. */
double lm_cone_quality(const lm_editor *editor, lm_index apex);

/* Cones r->seeds from a new node that lies in `direction` from node `base`, as far off as possible. Returns it. */
lm_index lm_cone_beside(lm_recovery *r, lm_index base, lm_vec direction);

/* Removes, where it can, the tets whose quality is below r->floor (flats.c). False on failure. */
bool lm_remove_flat_tets(lm_recovery *r);

/* ---- The rungs. Each says whether the target is now there. ---- */

bool lm_recover_by_flips(lm_recovery *r, const lm_target *target, int depth);
bool lm_recover_by_level_flips(lm_recovery *r, const lm_target *edge);
bool lm_recover_by_inner_points(lm_recovery *r, const lm_target *target, bool dogged); /* dogged: with level flips */
bool lm_recover_by_splitting(lm_recovery *r, const lm_target *target);

/* If an edge of a face that the target crosses all but touches it, replaces that edge by way of a node off to one side.
 */
bool lm_bend_aside(lm_recovery *r, const lm_target *edge, const lm_obstacle *face);

/* Sets the wall bits of the faces round a new node. */
bool lm_refresh_walls(lm_recovery *r, lm_index node);

/* Removes a node that lies in a sheet of wall faces, and keeps the sheet. `fold` is NULL, or two of the node's
 * neighbours, in line with it, between which the sheet may be folded; they end up joined. */
bool lm_pull_point(lm_recovery *r, lm_index p, const lm_index *fold);

/* ---- Rounding (rounding.c) ---- */

/* Makes room round the free nodes added since node `first`, and round their free neighbours: each is removed or moved
 * if that helps. Without this, each node that pulling adds would hem in the next. */
bool lm_loosen_since(lm_recovery *r, lm_index first);

/* Returns a node that is still rational, or LM_NONE. */
lm_index lm_round_nodes(lm_recovery *r);

/* Puts a node with double coordinates in place of a rational one, by splitting the walls that lie between them. */
bool lm_round_through_walls(lm_recovery *r, lm_index node);

#endif
