#include "mesher/front/spacing.h"

#include "mesher/geometry/contact.h"

/* A wall demands the larger of these shares of its size by area and of its longest edge. */
#define AREA_SHARE 0.7
#define LENGTH_SHARE 0.25

/* The demand falls by this much per unit of distance: as fast as a front can follow, and as refinement can. */
#define FRONT_SLOPE 1.3
#define STEEPEST_SLOPE 2.0

/* Cells that could raise the answer by less than this share are not opened. */
#define TOLERANCE 0.05

static double wall_floor(const lm_complex *complex, lm_index wall)
{
    const double *p[3];
    lm_wall_points(complex, wall, p);
    double longest = lm_max(lm_distance(p[0], p[1]), lm_max(lm_distance(p[1], p[2]), lm_distance(p[2], p[0])));
    return lm_max(AREA_SHARE * lm_size_of_normal(lm_normal(p[0], p[1], p[2])), LENGTH_SHARE * longest);
}

lm_status lm_spacing_build(lm_spacing *spacing, const lm_field *field, lm_job *job)
{
    const lm_bvh *bvh = &field->complex->bvh;
    spacing->field = field;
    LM_TRY(LM_NEW_ZEROS(spacing->floors, bvh->count, job));
    for (size_t at = bvh->count; at-- > 0;) {
        const lm_bvh_node *cell = &bvh->nodes[at];
        spacing->floors[at] =
            (float)(cell->second == LM_NONE ? wall_floor(field->complex, cell->item)
                                            : lm_max(spacing->floors[at + 1], spacing->floors[cell->second]));
    }
    return LM_OK;
}

void lm_spacing_release(lm_spacing *spacing)
{
    free(spacing->floors);
    *spacing = (lm_spacing){0};
}

static double raise_to_walls(const lm_spacing *spacing, const double point[3], lm_index region, double size,
                             double slope)
{
    const lm_complex *complex = spacing->field->complex;
    lm_index stack[LM_BVH_DEPTH];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        lm_index at = stack[--depth];
        const lm_bvh_node *cell = &complex->bvh.nodes[at];
        double reach = (spacing->floors[at] - (1 + TOLERANCE) * size) / slope;
        if (reach <= 0 || lm_box_distance2(&cell->box, point) >= reach * reach)
            continue;
        if (cell->second != LM_NONE) {
            stack[depth++] = cell->second;
            stack[depth++] = at + 1;
        } else if (complex->sides[cell->item][0] == region || complex->sides[cell->item][1] == region) {
            const double *p[3];
            lm_wall_points(complex, cell->item, p);
            size = lm_max(size, spacing->floors[at] - slope * sqrt(lm_triangle_distance2(point, p[0], p[1], p[2])));
        }
    }
    return size;
}

double lm_spacing_at(const lm_spacing *spacing, const double point[3], lm_index region)
{
    return raise_to_walls(spacing, point, region, lm_size_at(spacing->field, point, region), FRONT_SLOPE);
}

double lm_size_asked(const lm_spacing *spacing, const double point[3], lm_index region)
{
    return lm_patterns_size(&spacing->field->patterns, point, spacing->field->caps[region]);
}

double lm_size_attainable(const lm_spacing *spacing, const double point[3], lm_index region)
{
    return raise_to_walls(spacing, point, region, lm_size_asked(spacing, point, region), STEEPEST_SLOPE);
}
