#include "plugin/objects/poor_tets.h"

#include "mesher/base/table.h"
#include "mesher/geometry/shape.h"

/* Each gives a face set. */
typedef struct {
    lm_table faces;
    lm_index *surfaces, *needles; /* for each node; LM_NONE off them */
} surface_index;

static lm_status index_surfaces(const lm_msolid *solid, surface_index *index, lm_job *job)
{
    const double(*xyz)[3] = (const double(*)[3])solid->xyz;
    LM_TRY(LM_NEW_ZEROS(index->surfaces, solid->node_count, job));
    LM_TRY(LM_NEW_ZEROS(index->needles, solid->node_count, job));
    lm_fill_none(index->surfaces, solid->node_count);
    lm_fill_none(index->needles, solid->node_count);
    for (lm_index set = 0; set < solid->face_sets.count; set++)
        for (size_t face = 0; face < solid->face_sets.items[set].count; face++) {
            const lm_index *n = solid->face_sets.items[set].nodes + 3 * face;
            bool needle = lm_triangle_smallest_angle(xyz[n[0]], xyz[n[1]], xyz[n[2]]) < LM_POOR_DEGREES * LM_DEGREE;
            LM_TRY(lm_table_put(&index->faces, lm_triangle_key(n[0], n[1], n[2]), set, job));
            for (int k = 0; k < 3; k++) {
                index->surfaces[n[k]] = set;
                index->needles[n[k]] = needle ? set : index->needles[n[k]];
            }
        }
    return LM_OK;
}

static lm_poor_cause blame(const lm_msolid *solid, const surface_index *index, const lm_index *tet, lm_index *set)
{
    const double(*xyz)[3] = (const double(*)[3])solid->xyz;
    for (int edge = 0; edge < 6; edge++) {
        lm_index a = tet[LM_EDGE[edge][0]], b = tet[LM_EDGE[edge][1]], c = tet[LM_EDGE[edge][2]],
                 d = tet[LM_EDGE[edge][3]];
        *set = lm_table_get(&index->faces, lm_triangle_key(a, b, c));
        if (*set != LM_NONE && lm_table_get(&index->faces, lm_triangle_key(a, b, d)) != LM_NONE &&
            lm_angle(lm_normal(xyz[a], xyz[b], xyz[c]), lm_normal(xyz[a], xyz[b], xyz[d])) <
                LM_POOR_DEGREES * LM_DEGREE)
            return LM_POOR_IN_WEDGE;
    }
    for (int k = 0; k < 4; k++)
        if ((*set = index->needles[tet[k]]) != LM_NONE)
            return LM_POOR_AT_NEEDLE;
    int on_surfaces = 0;
    for (int k = 0; k < 4; k++)
        if (index->surfaces[tet[k]] != LM_NONE) {
            *set = index->surfaces[tet[k]];
            on_surfaces++;
        }
    return on_surfaces >= 3 ? LM_POOR_IN_GAP : LM_POOR_OTHERWISE;
}

static void sort_poor_tets(const lm_msolid *solid, const surface_index *index, lm_poor_group *groups)
{
    const double(*xyz)[3] = (const double(*)[3])solid->xyz, limit = cos(LM_POOR_DEGREES * LM_DEGREE);
    for (const lm_index *n = solid->tets; n < solid->tets + 4 * solid->tet_count; n += 4) {
        if (lm_measure_tet(xyz[n[0]], xyz[n[1]], xyz[n[2]], xyz[n[3]]).cosine_max <= limit)
            continue;
        lm_index set;
        lm_poor_group *group = &groups[blame(solid, index, n, &set)];
        double angle = lm_tet_smallest_angle(xyz[n[0]], xyz[n[1]], xyz[n[2]], xyz[n[3]]) / LM_DEGREE;
        if (group->count++ > 0 && angle >= group->angle)
            continue;
        lm_vec base = lm_centroid(xyz[n[0]], xyz[n[1]], xyz[n[2]]);
        lm_store(group->place, lm_step(base, 0.25, lm_sub(lm_load(xyz[n[3]]), base)));
        group->angle = angle;
        group->surface = set;
    }
}

lm_status lm_find_poor_tets(const lm_msolid *solid, lm_poor_group groups[LM_POOR_CAUSES], lm_job *job)
{
    for (int cause = 0; cause < LM_POOR_CAUSES; cause++)
        groups[cause] = (lm_poor_group){0};
    surface_index index = {0};
    lm_status status = index_surfaces(solid, &index, job);
    if (status == LM_OK)
        sort_poor_tets(solid, &index, groups);
    lm_table_release(&index.faces);
    free(index.surfaces);
    free(index.needles);
    return status;
}
