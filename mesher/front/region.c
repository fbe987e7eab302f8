/* The life of one region's front. */
#include "mesher/front/front.h"

/* The phases run again on the widened cavities, for as long as each round halves the front or leaves it small. */
enum { MOST_ROUNDS = 4, SMALL_FRONT = 100 };

/* A tet this many times the size asked is made anew. */
#define TOO_COARSE 3.0

/* Finds the front's nodes for some points of the model, and adds those that it lacks. */
static lm_status find_nodes(lm_front *front, lm_table *known, const lm_index *points, int count, lm_index *nodes)
{
    for (int k = 0; k < count; k++) {
        nodes[k] = (lm_index)front->nodes.count;
        LM_TRY(lm_table_intern(known, lm_id_key(points[k]), &nodes[k], front->job));
        if (nodes[k] < front->nodes.count)
            continue;
        if (lm_front_add_node(front, lm_load(front->spacing->field->complex->points.items[points[k]]), points[k]) ==
            LM_NONE)
            return front->status;
        lm_front_keep_node(front, nodes[k]);
    }
    return LM_OK;
}

/* One that is in the region's box but not in the region is never in the way. */
static lm_status seed_obstacle(lm_front *front, lm_table *known, lm_index a, lm_index b)
{
    double(*points)[3] = front->spacing->field->complex->points.items;
    if (lm_box_distance2(&front->box, points[a]) > 0 || lm_box_distance2(&front->box, points[b]) > 0)
        return LM_OK;
    lm_index ends[2];
    LM_TRY(find_nodes(front, known, (lm_index[]){a, b}, 2, ends));
    lm_front_add_obstacle(front, ends[0], ends[1]);
    return front->status;
}

static lm_status seed(lm_front *front, lm_table *known, const lm_indices *sides, const lm_indices *loose_points)
{
    const lm_complex *complex = front->spacing->field->complex;
    lm_box box = lm_box_empty();
    for (size_t k = 0; k < 3 * sides->count; k++)
        lm_box_add(&box, complex->points.items[complex->walls.items[sides->items[k / 3] / 2][k % 3]]);
    if (!lm_front_begin(front, &box))
        return front->status;
    for (size_t k = 0; k < sides->count; k++) {
        lm_index n[3], before = sides->items[k] % 2;
        LM_TRY(find_nodes(front, known, complex->walls.items[sides->items[k] / 2], 3, n));
        if (!lm_front_add_face(front, (lm_index[]){n[0], n[2 - before], n[1 + before]}, LM_NONE))
            return front->status;
    }
    for (size_t k = 0; k < complex->wires.count; k++)
        LM_TRY(seed_obstacle(front, known, complex->wires.items[k][0], complex->wires.items[k][1]));
    for (size_t k = 0; k < loose_points->count; k++)
        LM_TRY(seed_obstacle(front, known, loose_points->items[k], loose_points->items[k]));
    return LM_OK;
}

static void run_phases(lm_front *front)
{
    size_t before = front->face_count;
    for (int round = 1;; round++) {
        for (lm_pass pass = LM_FIRST_TRY; pass <= LM_ANY_SHAPE && front->status == LM_OK; pass++)
            lm_front_advance(front, pass);
        lm_front_backtrack(front);
        size_t left = front->face_count;
        if (front->status != LM_OK || left == 0 || left > before / 2 + SMALL_FRONT || round == MOST_ROUNDS)
            return;
        before = left;
        lm_front_widen(front);
    }
}

/* A front needs some layers to shrink in. Between very large walls it closes before it reaches the size asked. */
static lm_status dig_coarse_tets(lm_front *front)
{
    lm_tets *mesh = &front->mesh;
    double *limits; /* for each node, on six times the volume of its tets */
    LM_TRY(LM_NEW_ZEROS(limits, mesh->node_count, front->job));
    for (lm_index node = 0; node < mesh->node_count; node++) {
        bool added = front->nodes.items[node].point == LM_NONE;
        double size =
            added ? TOO_COARSE * lm_size_attainable(front->spacing, lm_xyz(mesh, node), front->region) : INFINITY;
        limits[node] = M_SQRT1_2 * size * size * size;
    }
    for (lm_index t = 0; t < mesh->tet_count && front->status == LM_OK; t++) {
        const lm_index *n = mesh->tets[t].node;
        if (!lm_tet_is_spare(&mesh->tets[t]) &&
            lm_volume6(LM_PLACES4(mesh, n)) >
                lm_min(lm_min(limits[n[0]], limits[n[1]]), lm_min(limits[n[2]], limits[n[3]])))
            lm_front_dig(front, t);
    }
    free(limits);
    return front->status;
}

lm_status lm_front_fill(lm_front *front, const lm_indices *sides, const lm_indices *loose_points)
{
    lm_table known = {0};
    lm_status status = seed(front, &known, sides, loose_points);
    lm_table_release(&known);
    LM_TRY(status);
    run_phases(front);
    LM_TRY(front->status);
    LM_TRY(dig_coarse_tets(front));
    return front->face_count > 0 && lm_front_widen(front) ? lm_front_hand_over(front) : front->status;
}
