/* Integrates the density of nodes over an octree that follows the field down. A level with too many cells is thinned
 * at random, and its survivors stand for the rest, as in Knuth's estimate of the size of a tree. */
#include "mesher/sizing/census.h"

#include "mesher/base/sort.h"
#include "mesher/geometry/contact.h"

/* Nodes in a cube whose side is the size: in the lattice, and where the field is graded. */
#define UNIFORM_DENSITY 1.575
#define GRADED_DENSITY 1.35

/* No inner node comes closer to a wall than this share of the size, or of the wall's own. */
#define WALL_GAP 0.4

enum { DEEPEST_LEVEL = 64 };

typedef LM_LIST(lm_vec) centres;

typedef struct {
    const lm_field *field;
    const bool *voids;
    lm_index finest; /* the region with the smallest cap */
    centres cells, children;
    double side, weight; /* of each cell of this level */
    uint64_t dice;
    double nodes;
} census;

static bool near_a_wall(const lm_complex *complex, const double point[3], double gap)
{
    lm_bvh_search search;
    lm_bvh_begin(&search, &complex->bvh, lm_box_around(point, 4 * gap));
    for (lm_index wall; (wall = lm_bvh_next(&search)) != LM_NONE;) {
        const double *p[3];
        lm_wall_points(complex, wall, p);
        double reach = lm_max(gap, WALL_GAP * lm_size_of_normal(lm_normal(p[0], p[1], p[2])));
        if (lm_triangle_distance2(point, p[0], p[1], p[2]) < reach * reach)
            return true;
    }
    return false;
}

static void sample(census *c, lm_vec centre)
{
    double point[3];
    c->dice += 3;
    lm_vec shake = {lm_noise(c->dice), lm_noise(c->dice + 1), lm_noise(c->dice + 2)};
    lm_store(point, lm_step(centre, c->side / 2, shake));
    lm_index region = lm_complex_region_at(c->field->complex, point);
    if (!lm_is_rock(c->voids, region))
        return;
    double size = lm_size_at(c->field, point, region), across = c->side / size;
    if (!near_a_wall(c->field->complex, point, WALL_GAP * size))
        c->nodes +=
            c->weight * across * across * across * (size < c->field->caps[region] ? GRADED_DENSITY : UNIFORM_DENSITY);
}

static lm_status visit(census *c, lm_vec centre, lm_job *job)
{
    double point[3];
    lm_store(point, centre);
    lm_bvh_search search;
    lm_bvh_begin(&search, &c->field->complex->bvh, lm_box_around(point, c->side / 2));
    lm_index region = lm_bvh_next(&search) != LM_NONE ? c->finest : lm_complex_region_at(c->field->complex, point);
    if (!lm_is_rock(c->voids, region))
        return LM_OK;
    if (c->side <= lm_size_at(c->field, point, region)) {
        sample(c, centre);
        return LM_OK;
    }
    for (int k = 0; k < 8; k++) {
        lm_vec corner = {k & 1 ? 1 : -1, k & 2 ? 1 : -1, k & 4 ? 1 : -1};
        LM_TRY(LM_PUSH(c->children, lm_step(centre, c->side / 4, corner), job));
    }
    return LM_OK;
}

/* Keeps one child from each of `effort` equal runs. Neighbours in the list are neighbours in space. */
static void descend(census *c, size_t effort)
{
    centres parents = c->cells;
    c->cells = c->children;
    c->children = parents;
    c->children.count = 0;
    c->side /= 2;
    if (c->cells.count <= effort)
        return;
    double run = (double)c->cells.count / (double)effort;
    for (size_t k = 0; k < effort; k++)
        c->cells.items[k] = c->cells.items[(size_t)(run * ((double)k + 0.5 + 0.499 * lm_noise(c->dice += 3)))];
    c->cells.count = effort;
    c->weight *= run;
}

static lm_status take_census(census *c, size_t effort, lm_job *job)
{
    const lm_complex *complex = c->field->complex;
    for (lm_index region = 0; region < complex->region_count; region++)
        if (lm_is_rock(c->voids, region) &&
            (c->finest == LM_NONE || c->field->caps[region] < c->field->caps[c->finest]))
            c->finest = region;
    c->side = lm_box_longest_side(&complex->box);
    LM_TRY(LM_PUSH(c->cells, lm_box_centre(&complex->box), job));
    for (int level = 0; level < DEEPEST_LEVEL && c->cells.count > 0; level++) {
        LM_TRY(lm_progress(job, "counting nodes", (double)level / DEEPEST_LEVEL));
        for (size_t k = 0; k < c->cells.count; k++)
            LM_TRY(visit(c, c->cells.items[k], job));
        descend(c, effort);
    }
    for (size_t k = 0; k < c->cells.count; k++)
        sample(c, c->cells.items[k]);
    return LM_OK;
}

lm_status lm_count_inner_nodes(const lm_field *field, const bool *voids, size_t effort, double *nodes, lm_job *job)
{
    census c = {.field = field, .voids = voids, .finest = LM_NONE, .weight = 1};
    lm_status status = take_census(&c, effort, job);
    *nodes = c.nodes;
    free(c.cells.items);
    free(c.children.items);
    return status;
}
