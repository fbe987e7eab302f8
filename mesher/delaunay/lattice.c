#include "mesher/delaunay/lattice.h"

#include "mesher/base/sort.h"

/* The mean edge of the lattice, in cells. */
#define MEAN_EDGE 0.9235

/* Nodes are shaken by this share of a cell, so that the partial lattices met on the way have no ties. */
#define SHAKE 1e-3

/* A scaffold has cells this many times as wide, and keeps this many edges away from the walls. */
#define SCAFFOLD_STRIDE 4
#define SCAFFOLD_GAP 1.5

typedef struct {
    const lm_field *field;
    const bool *voids;
    lm_tets *mesh;
    lm_indices *nodes;
    bool scaffold;
    double cap, cell; /* one lattice serves all the regions with one cap */
    double centre[3];
    lm_indices hits;
    lm_box *boxes; /* of the regions */
} lattice;

/* Where the column meets a wall, to within the wall's own height. */
static double hit_height(const lm_complex *complex, lm_index side, const double column[3])
{
    const double *p[3];
    lm_wall_points(complex, side / 2, p);
    lm_vec normal = lm_normal(p[0], p[1], p[2]);
    lm_box box = lm_box_of_triangle(p[0], p[1], p[2]);
    double z = p[0][2] - (normal.x * (column[0] - p[0][0]) + normal.y * (column[1] - p[0][1])) / normal.z;
    return lm_min(lm_max(z, box.low[2]), box.high[2]);
}

static bool is_far_from_walls(const lattice *l, lm_vec place)
{
    lm_bvh_search search;
    lm_bvh_begin(&search, &l->field->complex->bvh,
                 lm_box_around((double[]){place.x, place.y, place.z}, SCAFFOLD_GAP * l->cap));
    return lm_bvh_next(&search) == LM_NONE;
}

static lm_status lay_run(lattice *l, const double column[3], double bottom, double top, lm_job *job)
{
    double margin = 0.3 * l->cell;
    int64_t last = (int64_t)floor((top - margin - column[2]) / l->cell);
    for (int64_t k = (int64_t)ceil((bottom + margin - column[2]) / l->cell); k <= last; k++) {
        lm_vec place = {column[0], column[1], column[2] + (double)k * l->cell};
        if (l->scaffold && !is_far_from_walls(l, place))
            continue;
        lm_index node = (lm_index)l->mesh->node_count;
        LM_TRY(lm_tets_add_nodes(l->mesh, 1, job));
        LM_TRY(LM_PUSH(*l->nodes, node, job));
        lm_vec shake = {lm_noise(3 * (uint64_t)node), lm_noise(3 * (uint64_t)node + 1),
                        lm_noise(3 * (uint64_t)node + 2)};

        lm_store(l->mesh->nodes[node].xyz, lm_step(place, SHAKE * l->cell, shake));
    }
    return LM_OK;
}

static bool takes_part(const lattice *l, lm_index region)
{
    return region != LM_NONE && !l->voids[region] && l->field->caps[region] == l->cap;
}

static lm_status lay_column(lattice *l, const double column[3], lm_job *job)
{
    const lm_complex *complex = l->field->complex;
    LM_TRY(lm_complex_pierce(complex, column, 2, &l->hits, job));
    for (size_t k = 1; k < l->hits.count; k++) {
        lm_index side = l->hits.items[k];
        if (takes_part(l, complex->sides[side / 2][side % 2]))
            LM_TRY(lay_run(l, column, hit_height(complex, l->hits.items[k - 1], column),
                           hit_height(complex, side, column), job));
    }
    return LM_OK;
}

/* Lays the columns from low to high, counted in half cells from the centre. Halving skips the empty ground. */
static lm_status lay_block(lattice *l, const int64_t low[2], const int64_t high[2], lm_job *job)
{
    lm_box box = {{0, 0, -INFINITY}, {0, 0, INFINITY}};
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] = l->centre[axis] + (double)low[axis] * l->cell / 2;
        box.high[axis] = l->centre[axis] + (double)high[axis] * l->cell / 2;
    }
    if (low[0] == high[0] && low[1] == high[1]) {
        const double column[3] = {box.low[0], box.low[1], l->centre[2] + (low[0] & 1 ? l->cell / 2 : 0)};
        return (low[0] ^ low[1]) & 1 ? LM_OK : lay_column(l, column, job);
    }
    int axis = high[1] - low[1] > high[0] - low[0];
    if (high[axis] - low[axis] > 16) {
        lm_bvh_search search;
        lm_bvh_begin(&search, &l->field->complex->bvh, box);
        if (lm_bvh_next(&search) == LM_NONE)
            return LM_OK;
        LM_TRY(lm_progress(job, "placing nodes", 0));
    }
    int64_t lower_end[2] = {high[0], high[1]}, upper_start[2] = {low[0], low[1]};
    lower_end[axis] = low[axis] + (high[axis] - low[axis]) / 2;
    upper_start[axis] = lower_end[axis] + 1;
    LM_TRY(lay_block(l, low, lower_end, job));
    return lay_block(l, upper_start, high, job);
}

static lm_status lay_lattices(lattice *l, lm_job *job)
{
    const lm_complex *complex = l->field->complex;
    LM_TRY(LM_NEW_ZEROS(l->boxes, complex->region_count, job));
    for (size_t region = 0; region < complex->region_count; region++)
        l->boxes[region] = lm_box_empty();
    for (size_t at = 0; at < complex->bvh.count; at++)
        for (int side = 0; side < 2 && complex->bvh.nodes[at].second == LM_NONE; side++)
            if (complex->sides[complex->bvh.nodes[at].item][side] != LM_NONE)
                lm_box_merge(&l->boxes[complex->sides[complex->bvh.nodes[at].item][side]], &complex->bvh.nodes[at].box);
    for (lm_index region = 0; region < complex->region_count; region++) {
        lm_box box = l->boxes[region];
        if (l->voids[region] || box.low[0] > box.high[0])
            continue;
        l->cap = l->field->caps[region];
        l->cell = l->cap / MEAN_EDGE;
        for (lm_index other = region + 1; other < complex->region_count; other++)
            if (takes_part(l, other)) {
                lm_box_merge(&box, &l->boxes[other]);
                l->boxes[other] = lm_box_empty();
            }
        uint64_t dice = 3 * (uint64_t)l->field->phase;
        lm_vec shift = {lm_noise(dice), lm_noise(dice + 1), lm_noise(dice + 2)};
        lm_store(l->centre, lm_step(lm_box_centre(&box), dice ? l->cell / 4 : 0, shift));
        l->cell *= l->scaffold ? SCAFFOLD_STRIDE : 1;
        int64_t high[2];
        for (int axis = 0; axis < 2; axis++)
            high[axis] = (int64_t)lm_min((box.high[axis] - box.low[axis]) / l->cell, 0x1p52);
        LM_TRY(lay_block(l, (int64_t[]){-high[0], -high[1]}, high, job));
    }
    return LM_OK;
}

lm_status lm_lay_lattice(const lm_field *field, const bool *voids, bool scaffold, lm_tets *mesh, lm_indices *nodes,
                         lm_job *job)
{
    lattice l = {.field = field, .scaffold = scaffold, .voids = voids, .mesh = mesh, .nodes = nodes};
    lm_status status = lay_lattices(&l, job);
    free(l.hits.items);
    free(l.boxes);
    return status;
}
