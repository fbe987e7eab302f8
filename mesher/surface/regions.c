/* Finds regions without trusting orientation.
 *
 * Each wall has two sides, numbered 2 * wall and 2 * wall + 1. Sides that face each other round an edge bound the same
 * region, which joins them into shells. A line through each connected group of walls then joins the shells: between
 * two consecutive hits it stays in one region, and beyond the first and the last it is outside.
 */
#include "mesher/base/sets.h"
#include "mesher/base/sort.h"
#include "mesher/geometry/contact.h"
#include "mesher/geometry/predicates.h"
#include "mesher/geometry/rational.h"
#include "mesher/surface/complex.h"

/* ---- Lines along an axis ---- */

typedef struct {
    const lm_complex *complex;
    double point[3];
    int axis;
} probe;

static void begin_probe(lm_bvh_search *search, const probe *line)
{
    lm_box box = lm_box_around(line->point, 0);
    box.low[line->axis] = -INFINITY;
    box.high[line->axis] = INFINITY;
    lm_bvh_begin(search, &line->complex->bvh, box);
}

/* The line is shifted by (e, e^2) for an infinitesimal e, so that it meets no edge. */
static int shifted_turn(const double *a, const double *b, const probe *line)
{
    int turn = lm_turn(a, b, line->point, line->axis), i = (line->axis + 1) % 3, j = (line->axis + 2) % 3;
    if (turn != 0)
        return turn;
    return a[j] != b[j] ? (a[j] > b[j] ? 1 : -1) : (b[i] > a[i]) - (b[i] < a[i]);
}

/* The side of the wall that the line meets first as it runs up the axis, or LM_NONE if it misses. */
static lm_index entry_side(const probe *line, lm_index wall)
{
    const double *p[3];
    lm_wall_points(line->complex, wall, p);
    int turn = shifted_turn(p[0], p[1], line);
    if (turn == 0 || shifted_turn(p[1], p[2], line) != turn || shifted_turn(p[2], p[0], line) != turn)
        return LM_NONE;
    return 2 * wall + (turn < 0);
}

static void init_hit(lm_rational *hit, const probe *line, lm_index wall)
{
    const double *p[3];
    lm_wall_points(line->complex, wall, p);
    double ends[2][3] = {{LM_XYZ(line->point)}, {LM_XYZ(line->point)}};
    ends[0][line->axis] = 0;
    ends[1][line->axis] = 1;
    lm_rational q[5];
    for (int k = 0; k < 5; k++)
        lm_rational_init(&q[k], k < 3 ? p[k] : ends[k - 3]);
    lm_rational_init(hit, ends[0]);
    lm_rational_meet(hit, &q[3], &q[4], (const lm_rational *const[]){&q[0], &q[1], &q[2]});
    for (int k = 0; k < 5; k++)
        lm_rational_clear(&q[k]);
}

/* 1 when all of `wall` that is off the plane of the side lies further up the line, -1 when nearer, else 0. */
static int wall_beyond(const lm_complex *complex, lm_index side, lm_index wall)
{
    const double *s[3], *t[3];
    lm_wall_points(complex, side / 2, s);
    lm_wall_points(complex, wall, t);
    bool before = false, behind = false;
    for (int k = 0; k < 3; k++) {
        int sign = lm_orient(s[0], s[1], s[2], t[k]);
        before |= sign > 0;
        behind |= sign < 0;
    }
    return (before - behind) * (side % 2 ? -1 : 1);
}

/* Two walls can be hit at one place only at a shared vertex or edge; the shifted line then tells them apart. */
static bool hit_earlier(const void *context, lm_index a, lm_index b)
{
    const probe *line = context;
    int order = wall_beyond(line->complex, a, b / 2);
    if (order == 0)
        order = -wall_beyond(line->complex, b, a / 2);
    probe shifted = *line;
    for (int attempt = 0; order == 0 && attempt < 3; attempt++) {
        lm_rational first, second;
        init_hit(&first, &shifted, a / 2);
        init_hit(&second, &shifted, b / 2);
        order = lm_rational_compare(&second, &first, line->axis);
        lm_rational_clear(&first);
        lm_rational_clear(&second);
        /* The gap between two planes is linear in the shift, so any step shows which way it opens. */
        double *moved = &shifted.point[(line->axis + 1 + attempt) % 3];
        *moved += 1 + fabs(*moved);
    }
    return order > 0;
}

lm_status lm_complex_pierce(const lm_complex *complex, const double point[3], int axis, lm_indices *hits, lm_job *job)
{
    probe line = {complex, {LM_XYZ(point)}, axis};
    lm_bvh_search search;
    begin_probe(&search, &line);
    hits->count = 0;
    for (lm_index wall, side; (wall = lm_bvh_next(&search)) != LM_NONE;)
        if ((side = entry_side(&line, wall)) != LM_NONE)
            LM_TRY(LM_PUSH(*hits, side, job));
    return lm_sort_indices(hits->items, hits->count, hit_earlier, &line, job);
}

lm_index lm_complex_region_at(const lm_complex *complex, const double point[3])
{
    probe line = {complex, {LM_XYZ(point)}, 2};
    lm_bvh_search search;
    begin_probe(&search, &line);
    search.box.low[2] = point[2];
    lm_index nearest = LM_NONE;
    for (lm_index wall; (wall = lm_bvh_next(&search)) != LM_NONE;) {
        const double *p[3];
        lm_wall_points(complex, wall, p);
        if (lm_point_meets_triangle(line.point, p))
            return LM_NONE;
        lm_index side = entry_side(&line, wall);
        if (side != LM_NONE && lm_orient(p[0], p[1], p[2], point) == (side % 2 ? 1 : -1) &&
            (nearest == LM_NONE || hit_earlier(&line, side, nearest)))
            nearest = side;
    }
    return nearest == LM_NONE ? LM_NONE : complex->sides[nearest / 2][nearest % 2];
}

/* ---- Shells ---- */

typedef struct {
    const lm_complex *complex;
    lm_index first; /* the member that angles are measured from, about its own edge */
} fan_order;

static int fan_turn(const fan_order *fan, lm_index a, lm_index b)
{
    const lm_complex *c = fan->complex;
    return lm_orient(c->points.items[lm_fan_point(c, fan->first, 0)], c->points.items[lm_fan_point(c, fan->first, 1)],
                     c->points.items[lm_fan_point(c, a, 2)], c->points.items[lm_fan_point(c, b, 2)]);
}

static bool turns_earlier(const void *context, lm_index a, lm_index b)
{
    const fan_order *fan = context;
    int a_half = fan_turn(fan, fan->first, a), b_half = fan_turn(fan, fan->first, b);
    return a_half != b_half ? a_half > b_half : fan_turn(fan, a, b) > 0;
}

static lm_status join_round_edges(lm_complex *complex, lm_index *sets, lm_job *job)
{
    for (size_t edge = 0; edge < complex->edge_count; edge++) {
        lm_index *members = complex->fans + complex->fan_starts[edge], start = lm_edge_end(complex, edge, 0);
        size_t count = lm_fan_size(complex, edge);
        if (count > 2)
            LM_TRY(lm_sort_indices(members + 1, count - 1, turns_earlier, &(fan_order){complex, members[0]}, job));
        for (size_t k = 0; k < count; k++) {
            lm_index a = members[k], b = members[k + 1 < count ? k + 1 : 0];
            lm_sets_join(sets, 2 * (a / 3) + (lm_fan_point(complex, a, 0) == start),
                         2 * (b / 3) + (lm_fan_point(complex, b, 0) != start));
        }
    }
    return LM_OK;
}

/* ---- Nesting ---- */

typedef struct {
    lm_index *sets;   /* of sides, and last the outside */
    lm_index *groups; /* of walls that are connected by edges */
    bool *placed;     /* for a group's root: a line has passed through the group */
    lm_indices hits;
} nesting;

static lm_status join_along_line(const probe *line, nesting *n, lm_job *job)
{
    LM_TRY(lm_complex_pierce(line->complex, line->point, line->axis, &n->hits, job));
    lm_index outside = 2 * (lm_index)line->complex->walls.count, previous = outside;
    for (size_t k = 0; k < n->hits.count; k++) {
        lm_sets_join(n->sets, previous, n->hits.items[k]);
        previous = n->hits.items[k] ^ 1;
        n->placed[lm_sets_root(n->groups, previous / 2)] = true;
    }
    lm_sets_join(n->sets, previous, outside);
    return LM_OK;
}

static lm_status nest_shells(const lm_complex *complex, nesting *n, lm_job *job)
{
    for (lm_index member = 0; member < 3 * complex->walls.count; member++)
        lm_sets_join(n->groups, member / 3, complex->fans[complex->fan_starts[complex->wall_edges[member]]] / 3);
    for (lm_index wall = 0; wall < complex->walls.count; wall++) {
        if (n->placed[lm_sets_root(n->groups, wall)])
            continue;
        const double *p[3];
        lm_wall_points(complex, wall, p);
        probe line = {.complex = complex, .axis = lm_viewing_axis(p[0], p[1], p[2])};
        lm_store(line.point, lm_centroid(p[0], p[1], p[2]));
        if (entry_side(&line, wall) != LM_NONE)
            LM_TRY(join_along_line(&line, n, job));
    }
    return LM_OK;
}

static void number_regions(lm_complex *complex, lm_index *sets)
{
    lm_index side_count = 2 * (lm_index)complex->walls.count, outside = lm_sets_root(sets, side_count);
    for (lm_index side = 0; side < side_count; side++) {
        lm_index root = lm_sets_root(sets, side);
        complex->sides[side / 2][side % 2] = root == outside ? LM_NONE
                                             : root == side  ? (lm_index)complex->region_count++
                                                             : complex->sides[root / 2][root % 2];
    }
}

static lm_status find_regions(lm_complex *complex, nesting *n, lm_job *job)
{
    size_t count = complex->walls.count;
    LM_TRY(LM_NEW_ZEROS(complex->sides, count, job));
    LM_TRY(LM_NEW(complex->shells, count, job));
    LM_TRY(lm_sets_new(&n->sets, 2 * count + 1, job));
    LM_TRY(lm_sets_new(&n->groups, count, job));
    LM_TRY(LM_NEW_ZEROS(n->placed, count, job));
    LM_TRY(join_round_edges(complex, n->sets, job));
    for (lm_index side = 0; side < 2 * count; side++)
        complex->shells[side / 2][side % 2] = lm_sets_root(n->sets, side);
    LM_TRY(nest_shells(complex, n, job));
    number_regions(complex, n->sets);
    return LM_OK;
}

lm_status lm_complex_find_regions(lm_complex *complex, lm_job *job)
{
    nesting n = {0};
    lm_status status = find_regions(complex, &n, job);
    free(n.sets);
    free(n.groups);
    free(n.placed);
    free(n.hits.items);
    return status;
}
