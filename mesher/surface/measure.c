/* Each region's volume, box and enclosing surface. */
#include "mesher/surface/survey.h"

typedef struct {
    lm_box box;
    lm_index outer_shell; /* the one that encloses the most; the others are the walls of bodies inside it */
    size_t outer_walls;
    size_t object, object_walls; /* how many of those the object being counted holds */
} tally;

static bool bounds_region(const lm_complex *complex, size_t wall, int side)
{
    return complex->sides[wall][side] != LM_NONE && complex->sides[wall][0] != complex->sides[wall][1];
}

/* Each shell is measured from a point of its own, which keeps the digits at map coordinates. */
static void measure_shells(lm_model *model, double *shell_volumes, tally *tallies)
{
    const lm_complex *complex = &model->complex;
    for (lm_index wall = 0; wall < complex->walls.count; wall++)
        for (int side = 0; side < 2; side++) {
            if (!bounds_region(complex, wall, side))
                continue;
            const double *p[3];
            lm_wall_points(complex, wall, p);
            lm_index shell = complex->shells[wall][side], region = complex->sides[wall][side];
            const double *origin = complex->points.items[complex->walls.items[shell / 2][0]];
            double volume = lm_volume6(p[0], p[1], p[2], origin) / (side ? 6 : -6);
            shell_volumes[shell] += volume;
            model->regions[region].volume += volume;
            for (int k = 0; k < 3; k++)
                lm_box_add(&tallies[region].box, p[k]);
        }
    for (lm_index side = 0; side < 2 * complex->walls.count; side++) {
        lm_index region = complex->sides[side / 2][side % 2];
        if (region == LM_NONE || complex->shells[side / 2][side % 2] != side)
            continue;
        lm_index *outer = &tallies[region].outer_shell;
        if (*outer == LM_NONE || shell_volumes[side] > shell_volumes[*outer])
            *outer = side;
    }
}

static tally *outer_tally(const lm_complex *complex, tally *tallies, lm_index wall, int side)
{
    if (wall == LM_NONE || !bounds_region(complex, wall, side))
        return NULL;
    tally *t = &tallies[complex->sides[wall][side]];
    return t->outer_shell == complex->shells[wall][side] ? t : NULL;
}

static void find_enclosures(lm_model *model, tally *tallies)
{
    const lm_complex *complex = &model->complex;
    tally *t;
    for (lm_index side = 0; side < 2 * complex->walls.count; side++)
        if ((t = outer_tally(complex, tallies, side / 2, side % 2)))
            t->outer_walls++;
    for (size_t k = 0; k < model->objects.count; k++) {
        const lm_object *object = &model->objects.items[k];
        for (size_t side = 0; object->kind == LM_SURFACE && side < 2 * object->cell_count; side++) {
            if (!(t = outer_tally(complex, tallies, model->triangle_walls[object->first_cell + side / 2], side % 2)))
                continue;
            t->object_walls = t->object == k ? t->object_walls + 1 : 1;
            t->object = k;
            if (t->object_walls == t->outer_walls && model->regions[t - tallies].enclosure < 0)
                model->regions[t - tallies].enclosure = (int64_t)k;
        }
    }
}

lm_status lm_survey_measure(lm_model *model, lm_job *job)
{
    size_t count = model->complex.region_count;
    double *shell_volumes = lm_allocate_zeros(2 * model->complex.walls.count, sizeof *shell_volumes);
    tally *tallies = lm_allocate_zeros(count, sizeof *tallies);
    lm_status status = shell_volumes && tallies ? LM_OK : LM_OUT_OF_MEMORY(job);
    if (status == LM_OK) {
        for (size_t region = 0; region < count; region++)
            tallies[region] = (tally){.box = lm_box_empty(), .outer_shell = LM_NONE};
        measure_shells(model, shell_volumes, tallies);
        find_enclosures(model, tallies);
        for (size_t region = 0; region < count; region++) {
            lm_store(model->regions[region].low, lm_load(tallies[region].box.low));
            lm_store(model->regions[region].high, lm_load(tallies[region].box.high));
        }
    }
    free(shell_volumes);
    free(tallies);
    return status;
}
