/* Gives each region a front, runs the fronts side by side, and joins their tets in the order of the regions. */
#include "mesher/front/front.h"
#include "mesher/tets/import.h"

#include <omp.h>
#include <stdio.h>

/* Cavities that back-tracking leaves are widened and tried afresh this many times in all. */
enum { ROUNDS = 4 };

typedef struct {
    lm_spacing spacing;
    const lm_complex *complex;
    lm_indices *sides; /* for each region, the sides (2 * wall + side) of walls that face it; none for a void */
    lm_indices loose;  /* points */
    lm_front *fronts;
    lm_keyed *order;   /* of the regions: those with most walls first */
    lm_index *on_wall; /* while joining: the face of a tet that waits on each wall for its other side */
    int cancelled;
} campaign;

/* ---- One region ---- */

/* Finds the front's nodes for some points of the model, and adds those that it lacks. */
static lm_status find_nodes(lm_front *front, lm_table *known, const lm_index *points, int count, lm_index *nodes)
{
    for (int k = 0; k < count; k++) {
        nodes[k] = (lm_index)front->nodes.count;
        LM_TRY(lm_table_intern(known, lm_id_key(points[k]), &nodes[k], front->job));
        if (nodes[k] < front->nodes.count)
            continue;
        if (lm_front_add_node(front, lm_load(front->spacing->field->complex->points.items[points[k]]), points[k]) == LM_NONE)
            return front->status;
        lm_front_size_node(front, nodes[k]);
    }
    return LM_OK;
}

/* One that is in the region's box but not in the region is never in the way. */
static lm_status seed_obstacle(lm_front *front, lm_table *known, const lm_box *box, lm_index a, lm_index b)
{
    double(*points)[3] = front->spacing->field->complex->points.items;
    if (lm_box_distance2(box, points[a]) > 0 || lm_box_distance2(box, points[b]) > 0)
        return LM_OK;
    lm_index ends[2];
    LM_TRY(find_nodes(front, known, (lm_index[]){a, b}, 2, ends));
    lm_front_add_obstacle(front, ends[0], ends[1]);
    return front->status;
}

static lm_box measure_region(const campaign *c, lm_front *front)
{
    const lm_indices *sides = &c->sides[front->region];
    const double *origin = c->complex->points.items[c->complex->walls.items[sides->items[0] / 2][0]], *p[3];
    lm_box box = lm_box_empty();
    for (size_t k = 0; k < sides->count; k++) {
        lm_wall_points(c->complex, sides->items[k] / 2, p);
        for (int j = 0; j < 3; j++)
            lm_box_add(&box, p[j]);
        front->volume += lm_volume6(p[0], p[1], p[2], origin) / (sides->items[k] % 2 ? 6 : -6);
    }
    return box;
}

static lm_status seed(const campaign *c, lm_front *front, lm_table *known)
{
    const lm_indices *sides = &c->sides[front->region];
    lm_box box = measure_region(c, front);
    LM_TRY(lm_octree_begin(&front->octree, &box, front->job));
    LM_TRY(LM_NEW(front->near, 1, front->job));
    for (size_t k = 0; k < sides->count; k++) {
        lm_index n[3], before = sides->items[k] % 2;
        LM_TRY(find_nodes(front, known, c->complex->walls.items[sides->items[k] / 2], 3, n));
        if (!lm_front_add_face(front, (lm_index[]){n[0], n[2 - before], n[1 + before]}, LM_NONE))
            return front->status;
    }
    for (size_t k = 0; k < c->complex->wires.count; k++)
        LM_TRY(seed_obstacle(front, known, &box, c->complex->wires.items[k][0], c->complex->wires.items[k][1]));
    for (size_t k = 0; k < c->loose.count; k++)
        LM_TRY(seed_obstacle(front, known, &box, c->loose.items[k], c->loose.items[k]));
    return LM_OK;
}

#define SAY(what) if (getenv("FV")) fprintf(stderr, "  %s: faces %zu tets %zu nodes %zu %.3f\n", what, front->face_count, front->mesh.tet_count, front->nodes.count, lm_seconds() - t0)
static lm_status close_front(lm_front *front)
{
    double t0 = lm_seconds();
    size_t before = SIZE_MAX;
    for (int round = 0; round < TUNE(FROUNDS, 4) && front->face_count > 0 && front->face_count < TUNE(FPROG,0.5) * before + 100; round++) {
        before = front->face_count;
        if (round > 0 && !lm_front_widen(front))
            break;
        SAY("start");
        for (lm_pass pass = LM_FIRST_TRY; pass <= LM_ANY_SHAPE; pass++) {
            lm_front_advance(front, pass);
            SAY("pass");
        }
        lm_front_backtrack(front);
        SAY("back");
    }
    if (front->status != LM_OK || front->face_count == 0 || !lm_front_widen(front))
        return front->status;
    lm_status status = lm_front_hand_over(front);
    SAY("fallback");
    return status;
}

static void fill_region(campaign *c, lm_index region, lm_job *job)
{
    lm_front *front = &c->fronts[region];
    *front = (lm_front){.spacing = &c->spacing, .region = region, .job = job, .cancelled = &c->cancelled};
    lm_table known = {0};
    front->status = seed(c, front, &known);
    lm_table_release(&known);
    if (front->status == LM_OK)
        front->status = close_front(front);
    lm_front_retire(front);
}

/* ---- Joining ---- */

static lm_status add_model(campaign *c, lm_tets *mesh, lm_job *job)
{
    LM_TRY(lm_import_points(mesh, c->complex, job));
    LM_TRY(lm_import_walls(mesh, c->complex, job));
    LM_TRY(lm_import_wires(mesh, c->complex, job));
    LM_TRY(LM_NEW(c->on_wall, c->complex->walls.count, job));
    lm_fill_none(c->on_wall, c->complex->walls.count);
    return LM_OK;
}

static lm_status join_node(lm_front *front, lm_index own, lm_index t, lm_tets *mesh, lm_job *job)
{
    lm_index *node = &front->nodes.items[own].point;
    if (*node == LM_NONE) {
        *node = (lm_index)mesh->node_count;
        LM_TRY(lm_tets_add_nodes(mesh, 1, job));
        lm_store(mesh->nodes[*node].xyz, lm_load(lm_xyz(&front->mesh, own)));
    }
    mesh->nodes[*node].tet = t;
    mesh->sizes[*node] = front->mesh.sizes[own];
    return LM_OK;
}

static void join_walls(campaign *c, lm_tets *mesh, lm_index t)
{
    lm_tet *tet = &mesh->tets[t];
    for (int face = 0; face < 4; face++) {
        if (!lm_tet_has_wall(tet, face))
            continue;
        lm_index *waiting = &c->on_wall[lm_piece_on(mesh, tet, face)];
        tet->next[face] = *waiting;
        if (*waiting != LM_NONE)
            mesh->tets[*waiting / 4].next[*waiting % 4] = 4 * t + face;
        *waiting = 4 * t + face;
    }
}

static lm_status join_front(campaign *c, lm_front *front, lm_index *numbers, lm_tets *mesh, size_t made[LM_PHASES], lm_job *job)
{
    size_t count = 0, first = mesh->tet_count;
    for (size_t t = 0; t < front->mesh.tet_count; t++)
        numbers[t] = lm_tet_is_spare(&front->mesh.tets[t]) ? LM_NONE : (lm_index)(first + count++);
    LM_TRY(lm_tets_add_tets(mesh, count, job));
    for (size_t t = 0; t < front->mesh.tet_count; t++) {
        if (numbers[t] == LM_NONE)
            continue;
        lm_tet tet = front->mesh.tets[t];
        for (int k = 0; k < 4; k++) {
            LM_TRY(join_node(front, tet.node[k], numbers[t], mesh, job));
            tet.node[k] = front->nodes.items[tet.node[k]].point;
            if (tet.next[k] != LM_NONE)
                tet.next[k] = 4 * numbers[tet.next[k] / 4] + tet.next[k] % 4;
        }
        mesh->tets[numbers[t]] = tet;
        join_walls(c, mesh, numbers[t]);
        made[front->phases.items[t]]++;
    }
    return LM_OK;
}

/* ---- All regions ---- */

static lm_status plan_campaign(campaign *c, const bool *voids, lm_job *job)
{
    const lm_complex *complex = c->complex;
    LM_TRY(LM_NEW_ZEROS(c->sides, complex->region_count, job));
    LM_TRY(LM_NEW_ZEROS(c->fronts, complex->region_count, job));
    LM_TRY(LM_NEW(c->order, complex->region_count, job));
    for (size_t at = 0; at < complex->bvh.count; at++)
        for (lm_index side = 0; side < 2 && complex->bvh.nodes[at].second == LM_NONE; side++) {
            lm_index wall = complex->bvh.nodes[at].item, region = complex->sides[wall][side];
            if (region != LM_NONE && !voids[region])
                LM_TRY(LM_PUSH(c->sides[region], 2 * wall + side, job));
        }
    for (lm_index point = 0; point < complex->points.count; point++)
        if (complex->uses[point] == LM_LOOSE)
            LM_TRY(LM_PUSH(c->loose, point, job));
    for (lm_index region = 0; region < complex->region_count; region++)
        c->order[region] = (lm_keyed){LM_NONE - c->sides[region].count, region};
    return lm_sort_keyed(c->order, complex->region_count, job);
}

static lm_status explain(lm_status status, lm_job *job)
{
    if (status == LM_NO_MEMORY)
        return LM_OUT_OF_MEMORY(job);
    if (status == LM_BAD_INPUT)
        return LM_FAIL(job, status, "the mesh would pass the limit of %zu tets", LM_MAX_TETS);
    return status;
}

static lm_status run_campaign(campaign *c, const bool *voids, lm_tets *mesh, size_t made[LM_PHASES], lm_job *job)
{
    size_t count = c->complex->region_count;
    LM_TRY(plan_campaign(c, voids, job));
#pragma omp parallel for schedule(dynamic) num_threads(lm_job_threads(job)) if (count > 1)
    for (size_t k = 0; k < count; k++)
        if (c->sides[c->order[k].item].count > 0)
            fill_region(c, c->order[k].item, omp_get_thread_num() == 0 ? job : NULL);
    for (size_t region = 0; region < count; region++)
        LM_TRY(explain(c->fronts[region].status, job));
    LM_TRY(add_model(c, mesh, job));
    for (size_t region = 0; region < count; region++) {
        lm_index *numbers;
        LM_TRY(LM_NEW(numbers, c->fronts[region].mesh.tet_count, job));
        lm_status status = join_front(c, &c->fronts[region], numbers, mesh, made, job);
        free(numbers);
        lm_front_release(&c->fronts[region]);
        LM_TRY(status);
    }
    return LM_OK;
}

lm_status lm_advance_fronts(const lm_field *field, const bool *voids, lm_tets *mesh, size_t made[LM_PHASES],
                            lm_job *job)
{
    campaign c = {.complex = field->complex};
    lm_status status = lm_spacing_build(&c.spacing, field, job);
    if (status == LM_OK)
        status = run_campaign(&c, voids, mesh, made, job);
    lm_spacing_release(&c.spacing);
    for (size_t region = 0; c.fronts && region < c.complex->region_count; region++) {
        free(c.sides[region].items);
        lm_front_release(&c.fronts[region]);
    }
    free(c.sides);
    free(c.loose.items);
    free(c.fronts);
    free(c.order);
    free(c.on_wall);
    return status;
}
