#include "mesher/tets/audit.h"

#include "mesher/geometry/predicates.h"
#include "mesher/geometry/shape.h"

/* Sums run over this many fixed blocks, so that they do not depend on the number of threads. */
enum { BLOCKS = 64 };

#define CORNERS(xyz, tet)                                                                     \
    (xyz) + 3 * (size_t)(tet)[0], (xyz) + 3 * (size_t)(tet)[1], (xyz) + 3 * (size_t)(tet)[2], \
        (xyz) + 3 * (size_t)(tet)[3]

/* ---- Validity ---- */

/* A face as seen from its smallest node: the other two, in the order in which it turns. */
typedef struct {
    lm_index from, to, tet;
} face_arc;

static int smallest_corner(const lm_index *tet, int face)
{
    const uint8_t *corners = LM_FACE[face];
    int k = tet[corners[1]] < tet[corners[0]];
    return tet[corners[2]] < tet[corners[k]] ? 2 : k;
}

static uint64_t undirected(const face_arc *arc)
{
    return arc->from < arc->to ? (uint64_t)arc->from << 32 | arc->to : (uint64_t)arc->to << 32 | arc->from;
}

static int compare_arcs(const void *a, const void *b)
{
    uint64_t first = undirected(a), second = undirected(b);
    return (first > second) - (first < second);
}

static void match_arcs(face_arc *arcs, size_t count, lm_validity *validity)
{
    qsort(arcs, count, sizeof *arcs, compare_arcs);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && undirected(&arcs[end]) == undirected(&arcs[first]))
            end++;
        validity->boundary_faces += end - first == 1;
        if (end - first > 2 || (end - first == 2 && arcs[first].from == arcs[first + 1].from)) {
            validity->overlapping_faces++;
            if (arcs[first].tet < validity->first_faulty_tet)
                validity->first_faulty_tet = arcs[first].tet;
        }
    }
}

/* Groups the faces by their smallest node. Node n's end at ends[n], which must start as zeros. */
static void group_arcs(const lm_index *tets, size_t tet_count, size_t node_count, size_t *ends, face_arc *arcs)
{
    for (size_t t = 0; t < tet_count; t++)
        for (int face = 0; face < 4; face++)
            ends[tets[4 * t + LM_FACE[face][smallest_corner(tets + 4 * t, face)]] + 1]++;
    for (size_t node = 0; node < node_count; node++)
        ends[node + 1] += ends[node];
    for (size_t t = 0; t < tet_count; t++)
        for (int face = 0; face < 4; face++) {
            const lm_index *tet = tets + 4 * t;
            const uint8_t *corners = LM_FACE[face];
            int k = smallest_corner(tet, face);
            arcs[ends[tet[corners[k]]]++] =
                (face_arc){tet[corners[(k + 1) % 3]], tet[corners[(k + 2) % 3]], (lm_index)t};
        }
}

lm_status lm_audit_validity(const double *xyz, size_t node_count, const lm_index *tets, size_t tet_count,
                            lm_validity *validity, lm_job *job)
{
    *validity = (lm_validity){.first_faulty_tet = tet_count};
    for (size_t t = 0; t < tet_count; t++) {
        validity->volume += fabs(lm_volume6(CORNERS(xyz, tets + 4 * t))) / 6;
        if (lm_orient(CORNERS(xyz, tets + 4 * t)) <= 0 && validity->not_positive++ == 0)
            validity->first_faulty_tet = t;
    }
    size_t *ends = lm_allocate_zeros(node_count + 1, sizeof *ends);
    face_arc *arcs = lm_allocate_zeros(4 * tet_count, sizeof *arcs);
    lm_status status = ends && arcs ? LM_OK : LM_OUT_OF_MEMORY(job);
    if (status == LM_OK) {
        group_arcs(tets, tet_count, node_count, ends, arcs);
        for (size_t node = 0, first = 0; node < node_count; first = ends[node++])
            match_arcs(arcs + first, ends[node] - first, validity);
    }
    free(ends);
    free(arcs);
    return status;
}

/* ---- Quality ---- */

/* Leaves the sum of alpha in alpha_mean. */
static lm_quality measure_block(const double *xyz, const lm_index *tets, size_t first, size_t end)
{
    double bin_cosines[LM_ANGLE_BINS], cosine_min = 1, cosine_max = -1;
    for (int bin = 0; bin < LM_ANGLE_BINS; bin++)
        bin_cosines[bin] = cos(bin * LM_ANGLE_BIN_DEGREES * LM_DEGREE);
    lm_quality block = {.angle_min = 180, .alpha_min = 1};
    for (size_t t = first; t < end; t++) {
        lm_measures shape = lm_measure_tet(CORNERS(xyz, tets + 4 * t));
        int bin = 0;
        for (int k = 1; k < LM_ANGLE_BINS; k++)
            bin += shape.cosine_max <= bin_cosines[k];
        block.histogram[bin]++;
        block.alpha_mean += shape.alpha;
        block.alpha_min = lm_min(block.alpha_min, shape.alpha);
        cosine_min = lm_min(cosine_min, shape.cosine_min);
        if (shape.cosine_max <= cosine_max && shape.cosine_max < 1 - 1e-12)
            continue;
        cosine_max = shape.cosine_max;
        double angle = lm_tet_smallest_angle(CORNERS(xyz, tets + 4 * t)) / LM_DEGREE;
        if (angle < block.angle_min) {
            block.angle_min = angle;
            block.worst_tet = t;
        }
    }
    block.angle_max = acos(cosine_min) / LM_DEGREE;
    return block;
}

void lm_audit_quality(const double *xyz, const lm_index *tets, size_t tet_count, lm_quality *quality, lm_job *job)
{
    *quality = (lm_quality){0};
    if (tet_count == 0)
        return;
    lm_quality blocks[BLOCKS];
#pragma omp parallel for schedule(dynamic) num_threads(lm_job_threads(job)) if (tet_count > 20000)
    for (size_t k = 0; k < BLOCKS; k++)
        blocks[k] = measure_block(xyz, tets, tet_count * k / BLOCKS, tet_count * (k + 1) / BLOCKS);
    *quality = (lm_quality){.angle_min = 180, .alpha_min = 1};
    for (const lm_quality *block = blocks; block < blocks + BLOCKS; block++) {
        if (block->angle_min < quality->angle_min) {
            quality->angle_min = block->angle_min;
            quality->worst_tet = block->worst_tet;
        }
        quality->angle_max = lm_max(quality->angle_max, block->angle_max);
        quality->alpha_min = lm_min(quality->alpha_min, block->alpha_min);
        quality->alpha_mean += block->alpha_mean / (double)tet_count;
        for (int bin = 0; bin < LM_ANGLE_BINS; bin++)
            quality->histogram[bin] += block->histogram[bin];
    }
    for (int corner = 0; corner < 4; corner++)
        for (int axis = 0; axis < 3; axis++)
            quality->worst_place[axis] += xyz[3 * (size_t)tets[4 * quality->worst_tet + corner] + axis] / 4;
}
