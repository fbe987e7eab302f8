/* Integrates the density of nodes over an octree that follows the field down. A level with too many cells is thinned
 * at random, and its survivors stand for the rest, as in Knuth's estimate of the size of a tree. Cells that are large
 * for their size survive more often, so that a thin line of fine cells is not lost among the many round it. */
#include "mesher/sizing/census.h"

#include "mesher/base/sort.h"
#include "mesher/geometry/contact.h"

/* Nodes in a cube whose side is the size. */
#define DENSITY 1.575

/* No inner node comes closer to a wall than this share of the size. */
#define WALL_GAP 0.5

/* A cell that is more sizes across than this is no more important for that. */
#define MOST_ACROSS 8.0

enum { DEEPEST_LEVEL = 64 };

typedef struct {
    lm_vec centre;
    double weight;     /* how many cells it stands for */
    double importance; /* its share of the next level's samples */
} cell;

typedef LM_LIST(cell) cells;

typedef struct {
    const lm_field *field;
    const bool *voids;
    lm_index *finest; /* for each node of the walls' hierarchy, the region with the smallest cap beside them */
    cells parents, children;
    double side; /* of the cells being visited */
    uint64_t dice;
    double nodes;
} census;

static bool near_a_wall(const lm_complex *complex, const double point[3], double gap)
{
    lm_bvh_search search;
    lm_bvh_begin(&search, &complex->bvh, lm_box_around(point, gap));
    for (lm_index wall; (wall = lm_bvh_next(&search)) != LM_NONE;) {
        const double *p[3];
        lm_wall_points(complex, wall, p);
        if (lm_triangle_distance2(point, p[0], p[1], p[2]) < gap * gap)
            return true;
    }
    return false;
}

static void sample(census *c, const cell *leaf)
{
    double point[3];
    c->dice += 3;
    lm_vec shake = {lm_noise(c->dice), lm_noise(c->dice + 1), lm_noise(c->dice + 2)};
    lm_store(point, lm_step(leaf->centre, c->side / 2, shake));
    lm_index region = lm_complex_region_at(c->field->complex, point);
    if (!lm_is_rock(c->voids, region))
        return;
    double size = lm_size_at(c->field, point, region), across = c->side / size;
    if (!near_a_wall(c->field->complex, point, WALL_GAP * size))
        c->nodes += leaf->weight * across * across * across * DENSITY;
}

/* The region of rock with the smaller cap, or LM_NONE. */
static lm_index finer(const census *c, lm_index a, lm_index b)
{
    if (!lm_is_rock(c->voids, b))
        return lm_is_rock(c->voids, a) ? a : LM_NONE;
    return lm_is_rock(c->voids, a) && c->field->caps[a] <= c->field->caps[b] ? a : b;
}

/* Among the regions beside the walls that may be in a box. */
static lm_index finest_beside_walls(const census *c, const lm_box *box, lm_index at, lm_index best)
{
    const lm_bvh_node *node = &c->field->complex->bvh.nodes[at];
    if (finer(c, best, c->finest[at]) == best || !lm_boxes_meet(box, &node->box))
        return best;
    if (node->second == LM_NONE)
        return c->finest[at];
    return finest_beside_walls(c, box, node->second, finest_beside_walls(c, box, at + 1, best));
}

static lm_status visit(census *c, cell child, lm_job *job)
{
    double point[3];
    lm_store(point, child.centre);
    lm_box box = lm_box_around(point, c->side / 2);
    lm_index region = finest_beside_walls(c, &box, 0, LM_NONE);
    if (region == LM_NONE)
        region = lm_complex_region_at(c->field->complex, point);
    if (!lm_is_rock(c->voids, region))
        return LM_OK;
    double across = lm_min(c->side / lm_size_at(c->field, point, region), MOST_ACROSS);
    if (across <= 1) {
        sample(c, &child);
        return LM_OK;
    }
    child.importance = child.weight * across * across * across;
    return LM_PUSH(c->children, child, job);
}

/* Systematic sampling: about `effort` children become parents, and each has as much more weight as it had less chance.
 */
static lm_status choose_parents(census *c, size_t effort, lm_job *job)
{
    double total = 0, luck = 0.5 + 0.5 * lm_noise(c->dice += 3);
    for (size_t k = 0; k < c->children.count; k++)
        total += c->children.items[k].importance;
    c->parents.count = 0;
    for (size_t k = 0; k < c->children.count; k++) {
        cell child = c->children.items[k];
        double chance = c->children.count <= effort ? 1 : lm_min((double)effort * child.importance / total, 1);
        if ((luck += chance) < 1)
            continue;
        luck -= 1;
        child.weight /= chance;
        LM_TRY(LM_PUSH(c->parents, child, job));
    }
    c->children.count = 0;
    return LM_OK;
}

static lm_status take_census(census *c, size_t effort, lm_job *job)
{
    const lm_complex *complex = c->field->complex;
    LM_TRY(LM_NEW_ZEROS(c->finest, complex->bvh.count, job));
    for (size_t at = complex->bvh.count; at-- > 0;) {
        const lm_bvh_node *node = &complex->bvh.nodes[at];
        c->finest[at] = node->second == LM_NONE ? finer(c, complex->sides[node->item][0], complex->sides[node->item][1])
                                                : finer(c, c->finest[at + 1], c->finest[node->second]);
    }
    c->side = lm_box_longest_side(&complex->box);
    LM_TRY(LM_PUSH(c->parents, ((cell){lm_box_centre(&complex->box), 1, 0}), job));
    for (int level = 0; level < DEEPEST_LEVEL && c->parents.count > 0; level++) {
        LM_TRY(lm_progress(job, "counting nodes", (double)level / DEEPEST_LEVEL));
        c->side /= 2;
        for (size_t k = 0; k < 8 * c->parents.count; k++) {
            cell child = c->parents.items[k / 8];
            lm_vec corner = {k & 1 ? 1 : -1, k & 2 ? 1 : -1, k & 4 ? 1 : -1};
            child.centre = lm_step(child.centre, c->side / 2, corner);
            LM_TRY(visit(c, child, job));
        }
        LM_TRY(choose_parents(c, effort, job));
    }
    for (size_t k = 0; k < c->parents.count; k++)
        sample(c, &c->parents.items[k]);
    return LM_OK;
}

lm_status lm_count_inner_nodes(const lm_field *field, const bool *voids, size_t effort, double *nodes, lm_job *job)
{
    census c = {.field = field, .voids = voids};
    lm_status status = take_census(&c, effort, job);
    *nodes = c.nodes;
    free(c.finest);
    free(c.parents.items);
    free(c.children.items);
    return status;
}
