/* Hands the cavities that the front could not close to the Delaunay engine, as a model of their own. */
#include "mesher/delaunay/delaunay.h"
#include "mesher/front/front.h"

typedef struct {
    lm_front *front;
    lm_complex complex;
    lm_indices nodes; /* the front's node for each point, and later for each node of the mesh */
    lm_index *points; /* the point for each of the front's nodes, or LM_NONE */
    bool *voids;
    lm_tets mesh;
    lm_crew crew;
} handover;

static lm_status add_points(handover *h, const lm_index *nodes, int count, lm_index *points, lm_job *job)
{
    for (int k = 0; k < count; k++) {
        if (h->points[nodes[k]] == LM_NONE) {
            LM_TRY(LM_PUSH(h->nodes, nodes[k], job));
            LM_TRY(LM_RESERVE(h->complex.points, h->nodes.count, job));
            lm_store(h->complex.points.items[h->complex.points.count], lm_load(lm_xyz(&h->front->mesh, nodes[k])));
            h->points[nodes[k]] = (lm_index)h->complex.points.count++;
        }
        points[k] = h->points[nodes[k]];
    }
    return LM_OK;
}

/* A fault with the void on both sides is one wall. */
static lm_status add_walls(handover *h, lm_box *box, lm_job *job)
{
    const lm_front *front = h->front;
    LM_TRY(LM_NEW(h->complex.walls.items, front->face_count, job));
    for (lm_index f = 0; f < front->faces.count; f++) {
        const lm_index *n = front->faces.items[f].node;
        if (lm_face_is_spare(&front->faces.items[f]) || lm_front_find(front, (lm_index[]){n[0], n[2], n[1]}) < f)
            continue;
        LM_TRY(add_points(h, n, 3, h->complex.walls.items[h->complex.walls.count++], job));
        lm_box own = lm_front_box(front, n);
        lm_box_merge(box, &own);
    }
    return LM_OK;
}

/* An obstacle that is not in a cavity crosses none of its faces, so it does no harm. */
static lm_status add_obstacles(handover *h, const lm_box *box, lm_job *job)
{
    const lm_front *front = h->front;
    LM_TRY(LM_NEW(h->complex.wires.items, front->obstacles.count, job));
    for (size_t k = 0; k < front->obstacles.count; k++) {
        const lm_index *ends = front->obstacles.items[k];
        if (lm_box_distance2(box, lm_xyz(&front->mesh, ends[0])) > 0 ||
            lm_box_distance2(box, lm_xyz(&front->mesh, ends[1])) > 0)
            continue;
        lm_index *wire = h->complex.wires.items[h->complex.wires.count];
        LM_TRY(add_points(h, ends, 2, wire, job));
        h->complex.wires.count += ends[0] != ends[1];
    }
    return LM_OK;
}

/* The spaces that the cavities surround or leave between them hold tets already, and so are void here. */
static lm_status describe_cavities(handover *h, lm_job *job)
{
    lm_complex *complex = &h->complex;
    lm_box box = lm_box_empty();
    LM_TRY(LM_NEW(h->points, h->front->nodes.count, job));
    lm_fill_none(h->points, h->front->nodes.count);
    LM_TRY(add_walls(h, &box, job));
    LM_TRY(add_obstacles(h, &box, job));
    LM_TRY(lm_complex_index(complex, job));
    for (size_t point = 0; point < complex->points.count; point++)
        if (complex->uses[point] == LM_UNUSED)
            complex->uses[point] = LM_LOOSE;
    LM_TRY(lm_complex_find_regions(complex, job));
    LM_TRY(LM_NEW(h->voids, complex->region_count, job));
    for (size_t region = 0; region < complex->region_count; region++)
        h->voids[region] = true;
    for (size_t wall = 0; wall < complex->walls.count; wall++)
        if (complex->sides[wall][1] != LM_NONE)
            h->voids[complex->sides[wall][1]] = false;
    return LM_OK;
}

static lm_status refine(handover *h, lm_job *job)
{
    const lm_front *front = h->front;
    for (size_t t = 0; t < h->mesh.tet_count; t++)
        if (lm_tet_is_rock(&h->mesh.tets[t]))
            h->mesh.tets[t].region = front->region;
    for (lm_index node = 0; node < h->mesh.node_count; node++) {
        const double *place = lm_xyz(&h->mesh, node);
        if (h->mesh.nodes[node].tet != LM_NONE)
            h->mesh.sizes[node] = (float)lm_min(lm_spacing_at(front->spacing, place, front->region),
                                                lm_size_asked(front->spacing, place, front->region));
    }
    return lm_refine(front->spacing->field, &h->crew, job);
}

/* The front stays open only if recovery had to split one of its faces. */
static lm_status take_tets(handover *h, lm_job *job)
{
    lm_front *front = h->front;
    while (h->nodes.count < h->mesh.node_count) {
        lm_index node = lm_front_add_node(front, lm_load(lm_xyz(&h->mesh, (lm_index)h->nodes.count)), LM_NONE);
        LM_TRY(front->status);
        if (h->mesh.nodes[h->nodes.count].tet != LM_NONE)
            lm_front_keep_node(front, node);
        LM_TRY(LM_PUSH(h->nodes, node, job));
    }
    const lm_index *own = h->nodes.items;
    for (size_t t = 0; t < h->mesh.tet_count && front->status == LM_OK; t++) {
        const lm_index *n = h->mesh.tets[t].node;
        if (lm_tet_is_rock(&h->mesh.tets[t]))
            lm_front_build(front, (lm_index[]){own[n[0]], own[n[1]], own[n[2]], own[n[3]]}, LM_BY_FALLBACK);
    }
    LM_TRY(front->status);
    return front->face_count == 0 ? LM_OK : LM_FAIL(job, LM_INTERNAL, "a cavity of the front stays open");
}

static lm_status hand_over(handover *h, lm_job *job)
{
    lm_recovery_figures figures = {0};
    LM_TRY(describe_cavities(h, job));
    LM_TRY(lm_conform(&(lm_conforming){&h->complex, h->voids, NULL, LM_ALL_RUNGS}, &h->mesh, &h->crew, &figures, job));
    LM_TRY(refine(h, job));
    return take_tets(h, job);
}

lm_status lm_front_hand_over(lm_front *front)
{
    handover h = {.front = front};
    lm_status status = hand_over(&h, front->job);
    lm_complex_release(&h.complex);
    free(h.nodes.items);
    free(h.points);
    free(h.voids);
    lm_crew_release(&h.crew);
    lm_tets_release(&h.mesh);
    return status;
}
