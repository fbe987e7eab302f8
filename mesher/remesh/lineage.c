/* Finds the old tet at each new tet and node, from which they take their values. */
#include "mesher/remesh/surgery.h"

#include <string.h>

static lm_box removed_box(const void *context, lm_index item)
{
    const lm_surgery *s = context;
    const lm_index *n = lm_old_tet(s, s->patch->removed.items[item]);
    lm_box box = lm_box_of_triangle(lm_old_xyz(s, n[0]), lm_old_xyz(s, n[1]), lm_old_xyz(s, n[2]));
    lm_box_add(&box, lm_old_xyz(s, n[3]));
    return box;
}

/* Returns the least weight, which is negative for a point outside the tet. */
static double weigh(const lm_surgery *s, lm_index tet, const double point[3], double weights[4])
{
    const lm_index *n = lm_old_tet(s, tet);
    const double *const corners[4] = {lm_old_xyz(s, n[0]), lm_old_xyz(s, n[1]), lm_old_xyz(s, n[2]),
                                      lm_old_xyz(s, n[3])};
    lm_tet_weights(corners, point, weights);
    return lm_min(lm_min(weights[0], weights[1]), lm_min(weights[2], weights[3]));
}

/* The removed tet that holds a point best, among those in the zone of the tet `like`. */
static lm_index locate(const lm_surgery *s, const lm_bvh *bvh, const double point[3], lm_index like)
{
    const lm_remesh_request *request = s->request;
    uint64_t zone = request->zone_of(request->context, like);
    double best = -INFINITY, weights[4];
    lm_bvh_search search;
    lm_bvh_begin(&search, bvh, lm_box_around(point, 0));
    for (lm_index item; best < 0 && (item = lm_bvh_next(&search)) != LM_NONE;) {
        lm_index tet = s->patch->removed.items[item];
        double least = weigh(s, tet, point, weights);
        if (least > best && request->zone_of(request->context, tet) == zone) {
            best = least;
            like = tet;
        }
    }
    return like;
}

static void trace_node(const lm_surgery *s, const lm_bvh *bvh, lm_new_node *node, lm_index like)
{
    if (node->original != LM_NONE) {
        for (int k = 0; k < 4; k++)
            node->parents[k] = node->original;
        node->weights[0] = 1;
        return;
    }
    lm_index tet = locate(s, bvh, node->xyz, like);
    memcpy(node->parents, lm_old_tet(s, tet), sizeof node->parents);
    weigh(s, tet, node->xyz, node->weights);
}

/* New nodes are numbered as they are first met, so each is traced once. */
static void trace(lm_surgery *s, const lm_bvh *bvh)
{
    const lm_mesh *mesh = s->mesh;
    size_t t = 0, traced = 0;
    for (size_t region = 0; region < mesh->region_count; region++)
        for (size_t end = t + mesh->region_counts[region]; t < end; t++) {
            lm_new_tet *tet = &s->patch->tets.items[t];
            const lm_index *n = mesh->tets[t];
            lm_vec base = lm_centroid(mesh->xyz[n[0]], mesh->xyz[n[1]], mesh->xyz[n[2]]);
            double centre[3];
            lm_store(centre, lm_step(base, 0.25, lm_sub(lm_load(mesh->xyz[n[3]]), base)));
            tet->donor = locate(s, bvh, centre, s->region_tets[region]);
            for (int k = 0; k < 4; k++)
                if (tet->nodes[k] == s->request->node_count + traced)
                    trace_node(s, bvh, &s->patch->nodes.items[traced++], tet->donor);
        }
}

lm_status lm_trace_lineage(lm_surgery *s)
{
    lm_bvh bvh = {0};
    lm_status status = lm_bvh_build(&bvh, s->patch->removed.count, removed_box, s, s->job);
    if (status == LM_OK)
        trace(s, &bvh);
    lm_bvh_release(&bvh);
    return status;
}
