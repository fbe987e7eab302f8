/* Gives each region a front, runs the fronts side by side, and joins their tets in the order of the regions. */
#include "mesher/front/front.h"
#include "mesher/tets/import.h"

#include <omp.h>
#include <time.h>

typedef struct {
    const lm_complex *complex;
    lm_spacing spacing;
    lm_watch watch;
    lm_indices *sides; /* for each region, the sides (2 * wall + side) of walls that face it; none for a void */
    lm_indices loose_points;
    lm_front *fronts;
    lm_keyed *order;          /* of the regions: those with most walls first */
    size_t begun, ended;      /* counts of regions */
    lm_index *waiting;        /* for each wall, the face of the first tet joined on it */
    LM_LIST(lm_keyed) ranked; /* the tets of the front being joined */
    lm_indices numbers;       /* the new number of each */
    size_t *made;
} campaign;

/* ---- Planning ---- */

/* The hierarchy lists walls with their neighbours in space. */
static lm_status list_sides(campaign *c, const bool *voids, lm_job *job)
{
    const lm_complex *complex = c->complex;
    for (size_t at = 0; at < complex->bvh.count; at++)
        for (lm_index side = 0; side < 2 && complex->bvh.nodes[at].second == LM_NONE; side++) {
            lm_index wall = complex->bvh.nodes[at].item, region = complex->sides[wall][side];
            if (!lm_is_rock(voids, region))
                continue;
            const double *p[3];
            lm_wall_points(complex, wall, p);
            c->watch.volume += lm_volume6(p[0], p[1], p[2], complex->box.low) / (side ? 6 : -6);
            LM_TRY(LM_PUSH(c->sides[region], 2 * wall + side, job));
        }
    return LM_OK;
}

static lm_status plan_campaign(campaign *c, const bool *voids, lm_job *job)
{
    const lm_complex *complex = c->complex;
    LM_TRY(LM_NEW_ZEROS(c->sides, complex->region_count, job));
    LM_TRY(LM_NEW_ZEROS(c->fronts, complex->region_count, job));
    LM_TRY(LM_NEW(c->order, complex->region_count, job));
    LM_TRY(list_sides(c, voids, job));
    for (lm_index point = 0; point < complex->points.count; point++)
        if (complex->uses[point] == LM_LOOSE)
            LM_TRY(LM_PUSH(c->loose_points, point, job));
    for (lm_index region = 0; region < complex->region_count; region++)
        c->order[region] = (lm_keyed){LM_NONE - c->sides[region].count, region};
    return lm_sort_keyed(c->order, complex->region_count, job);
}

/* ---- Filling ---- */

static void fill_region(campaign *c, lm_index region, lm_job *job)
{
    lm_front *front = &c->fronts[region];
    *front = (lm_front){.spacing = &c->spacing, .watch = &c->watch, .region = region, .job = job};
    if (c->sides[region].count > 0)
        front->status = lm_front_fill(front, &c->sides[region], &c->loose_points);
    if (front->status == LM_CANCELLED)
        lm_watch_cancel(&c->watch);
    lm_front_retire(front);
}

/* The thread that has the job keeps reporting while the others finish, so that the host can still cancel. */
static void fill_regions(campaign *c, lm_job *job)
{
    size_t count = c->complex->region_count;
    for (size_t k; (k = __atomic_fetch_add(&c->begun, 1, __ATOMIC_RELAXED)) < count;) {
        fill_region(c, c->order[k].item, job);
        __atomic_fetch_add(&c->ended, 1, __ATOMIC_RELAXED);
    }
    while (job && __atomic_load_n(&c->ended, __ATOMIC_RELAXED) < count && lm_watch_report(&c->watch, 0, job) == LM_OK)
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
}

/* The other threads leave no message. */
static lm_status first_failure(const campaign *c, lm_job *job)
{
    lm_status status = c->watch.cancelled ? LM_CANCELLED : LM_OK;
    for (size_t region = 0; status == LM_OK && region < c->complex->region_count; region++)
        status = c->fronts[region].status;
    if (status == LM_BAD_INPUT)
        return LM_FAIL(job, status, "the mesh would pass the limit of %zu tets", LM_MAX_TETS);
    return status == LM_NO_MEMORY ? LM_OUT_OF_MEMORY(job) : status;
}

/* ---- Joining ---- */

/* Turns a corner of tet `t` from a node of the front into one of the mesh. */
static lm_status join_node(lm_front *front, lm_index *corner, lm_index t, lm_tets *mesh, lm_job *job)
{
    lm_index own = *corner, *node = &front->nodes.items[own].point;
    if (*node == LM_NONE) {
        *node = (lm_index)mesh->node_count;
        LM_TRY(lm_tets_add_nodes(mesh, 1, job));
        lm_store(mesh->nodes[*node].xyz, lm_load(lm_xyz(&front->mesh, own)));
    }
    mesh->nodes[*node].tet = t;
    mesh->sizes[*node] = front->mesh.sizes[own];
    *corner = *node;
    return LM_OK;
}

static void join_walls(campaign *c, lm_tets *mesh, lm_index t)
{
    lm_tet *tet = &mesh->tets[t];
    for (int face = 0; face < 4; face++) {
        if (!lm_tet_has_wall(tet, face))
            continue;
        lm_index *waiting = &c->waiting[lm_piece_on(mesh, tet, face)];
        tet->next[face] = *waiting;
        if (*waiting != LM_NONE)
            mesh->tets[*waiting / 4].next[*waiting % 4] = 4 * t + face;
        *waiting = 4 * t + face;
    }
}

/* Tets go in the order of their apexes along the Hilbert curve, since the order of building scatters neighbours. */
static lm_status join_front(campaign *c, lm_front *front, lm_tets *mesh, lm_job *job)
{
    size_t count = 0, first = mesh->tet_count;
    LM_TRY(LM_RESERVE(c->ranked, front->mesh.tet_count, job));
    for (lm_index t = 0; t < front->mesh.tet_count; t++)
        if (!lm_tet_is_spare(&front->mesh.tets[t])) {
            c->ranked.items[count++] = (lm_keyed){front->nodes.items[front->mesh.tets[t].node[3]].rank, t};
            c->made[front->phases.items[t]]++;
        }
    LM_TRY(lm_sort_keyed(c->ranked.items, count, job));
    LM_TRY(LM_RESERVE(c->numbers, front->mesh.tet_count, job));
    for (size_t k = 0; k < count; k++)
        c->numbers.items[c->ranked.items[k].item] = (lm_index)(first + k);
    LM_TRY(lm_tets_add_tets(mesh, count, job));
    for (lm_index t = (lm_index)first; t < mesh->tet_count; t++) {
        lm_tet *tet = &mesh->tets[t];
        *tet = front->mesh.tets[c->ranked.items[t - first].item];
        for (int k = 0; k < 4; k++) {
            LM_TRY(join_node(front, &tet->node[k], t, mesh, job));
            if (tet->next[k] != LM_NONE)
                tet->next[k] = 4 * c->numbers.items[tet->next[k] / 4] + tet->next[k] % 4;
        }
        join_walls(c, mesh, t);
    }
    return LM_OK;
}

static lm_status join_fronts(campaign *c, lm_tets *mesh, lm_job *job)
{
    LM_TRY(lm_import_points(mesh, c->complex, job));
    LM_TRY(lm_import_walls(mesh, c->complex, job));
    LM_TRY(lm_import_wires(mesh, c->complex, job));
    LM_TRY(LM_NEW(c->waiting, c->complex->walls.count, job));
    lm_fill_none(c->waiting, c->complex->walls.count);
    for (size_t region = 0; region < c->complex->region_count; region++) {
        LM_TRY(join_front(c, &c->fronts[region], mesh, job));
        lm_front_release(&c->fronts[region]);
    }
    return LM_OK;
}

static lm_status run_campaign(campaign *c, const lm_field *field, const bool *voids, lm_tets *mesh, lm_job *job)
{
    LM_TRY(lm_spacing_build(&c->spacing, field, job));
    LM_TRY(plan_campaign(c, voids, job));
#pragma omp parallel num_threads(lm_job_threads(job)) if (c->complex->region_count > 1)
    fill_regions(c, omp_get_thread_num() == 0 ? job : NULL);
    LM_TRY(first_failure(c, job));
    return join_fronts(c, mesh, job);
}

lm_status lm_advance_fronts(const lm_field *field, const bool *voids, lm_tets *mesh, size_t made[LM_PHASES],
                            lm_job *job)
{
    campaign c = {.complex = field->complex, .made = made};
    lm_status status = run_campaign(&c, field, voids, mesh, job);
    for (size_t region = 0; c.fronts && region < c.complex->region_count; region++) {
        free(c.sides[region].items);
        lm_front_release(&c.fronts[region]);
    }
    lm_spacing_release(&c.spacing);
    free(c.sides);
    free(c.loose_points.items);
    free(c.fronts);
    free(c.order);
    free(c.waiting);
    free(c.ranked.items);
    free(c.numbers.items);
    return status;
}
