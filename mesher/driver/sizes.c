#include "mesher/driver/sizes.h"
#include "mesher/front/engine.h"

#include "mesher/sizing/census.h"

#include <string.h>

/* Peak memory for each tet, with its share of the nodes, the work lists and the result. */
#define BYTES_PER_TET 80.0
#define TETS_PER_NODE 6.0

/* Enough samples to tell whether a mesh fits in memory. */
enum { ROUGH_CENSUS = 256 };

/* Surfaces of one name are parts of one surface, so the seams between them are no front. */
static lm_status mark_namesakes(const lm_model *model, lm_index index, bool *own, lm_job *job)
{
    if (index >= model->objects.count || model->objects.items[index].kind != LM_SURFACE)
        return LM_FAIL(job, LM_BAD_USAGE, "object %u is not a surface, so it has no front", index);
    for (size_t k = 0; k < model->objects.count; k++) {
        const lm_object *object = &model->objects.items[k];
        if (object->kind != LM_SURFACE || strcmp(object->name, model->objects.items[index].name) != 0)
            continue;
        for (size_t t = object->first_cell; t < object->first_cell + object->cell_count; t++)
            if (model->triangle_walls[t] != LM_NONE)
                own[model->triangle_walls[t]] = true;
    }
    return LM_OK;
}

/* A front is where a surface ends with rock all round. */
static bool is_front(const lm_work *work, const bool *own, size_t edge)
{
    const lm_complex *complex = &work->model->complex;
    int count = 0;
    for (lm_index k = complex->fan_starts[edge]; k < complex->fan_starts[edge + 1]; k++) {
        lm_index wall = complex->fans[k] / 3;
        if (!lm_is_rock(work->voids, complex->sides[wall][0]) || !lm_is_rock(work->voids, complex->sides[wall][1]))
            return false;
        count += own[wall];
    }
    return count == 1;
}

static lm_status add_front(lm_work *work, const lm_front_pattern *front, bool *own, lm_job *job)
{
    const lm_complex *complex = &work->model->complex;
    size_t before = work->fronts.list.count;
    LM_TRY(mark_namesakes(work->model, front->object, own, job));
    for (size_t edge = 0; edge < complex->edge_count; edge++) {
        if (!is_front(work, own, edge))
            continue;
        double ends[6];
        for (size_t end = 0; end < 2; end++)
            lm_store(ends + 3 * end, lm_load(complex->points.items[lm_edge_end(complex, edge, (int)end)]));
        LM_TRY(lm_sources_add(&work->fronts, LM_ROD, ends, front->size, front->fade, job));
    }
    if (work->fronts.list.count == before)
        return LM_FAIL(job, LM_BAD_INPUT, "surface \"%s\" nowhere ends inside the rock, so it has no front to refine",
                       work->model->objects.items[front->object].name);
    return LM_OK;
}

static lm_status build_patterns(lm_work *work, lm_job *job)
{
    const lm_options *options = work->options;
    for (size_t k = 0; k < options->fronts.count; k++) {
        bool *own;
        LM_TRY(LM_NEW_ZEROS(own, work->model->complex.walls.count, job));
        lm_status status = add_front(work, &options->fronts.items[k], own, job);
        free(own);
        LM_TRY(status);
    }
    lm_patterns *patterns = &work->field.patterns;
    if (options->sources.list.count + work->fronts.list.count > 0)
        LM_TRY(lm_patterns_build(patterns, &options->sources, &work->fronts, job));
    patterns->scale = 1;
    patterns->gradation = work->field.gradation;
    patterns->steepest = options->gradation > 0 ? options->gradation : LM_STEEPEST;
    if (options->engine == LM_ENGINE_FRONT)
        patterns->steepest = lm_min(patterns->steepest, LM_FRONT_STEEPEST);
    return LM_OK;
}

static lm_status set_caps(lm_work *work, lm_job *job)
{
    const lm_options *options = work->options;
    size_t count = work->model->complex.region_count;
    if (options->sizing.size == 0)
        for (size_t region = 0; region < count; region++)
            work->field.caps[region] = lm_max(work->field.caps[region], options->largest_mapped);
    for (size_t k = 0; k < options->region_sizes.count; k++) {
        const lm_region_size *wish = &options->region_sizes.items[k];
        if (wish->region >= count)
            return LM_FAIL(job, LM_BAD_USAGE, "there is no region %u to give a size", wish->region);
        work->field.caps[wish->region] = wish->size;
    }
    return LM_OK;
}

void lm_scale_field(lm_work *work, double factor)
{
    lm_field *field = &work->field;
    for (size_t region = 0; region < field->complex->region_count; region++)
        field->caps[region] *= factor;
    field->patterns.scale *= factor;
    field->gradation = field->patterns.scale * field->patterns.gradation;
    if (work->options->gradation > 0)
        field->gradation = lm_min(field->gradation, work->options->gradation);
}

static lm_status check_room(const lm_work *work, lm_job *job)
{
    double tets = 0, nodes = (double)work->options->nodes;
    double most = lm_min((double)lm_memory_limit() / BYTES_PER_TET, (double)LM_MAX_TETS);
    for (size_t region = 0; nodes == 0 && region < work->model->complex.region_count; region++)
        if (!work->voids[region])
            tets += lm_tets_in_volume(work->model->regions[region].volume, work->field.caps[region]);
    if (nodes == 0 && (work->field.patterns.bvh.count > 0 || work->options->gradation > 0))
        LM_TRY(lm_count_inner_nodes(&work->field, work->voids, ROUGH_CENSUS, &nodes, job));
    tets = lm_max(tets, TETS_PER_NODE * nodes);
    if (tets <= most)
        return LM_OK;
    lm_job_say(job, "the size asked would need about %.2g tets and %.2g GB, but there is room for %.2g tets: ", tets,
               tets * BYTES_PER_TET / 1e9, most);
    if (work->options->nodes > 0)
        lm_job_append(job, "ask for at most %.2g nodes", 0.95 * most / TETS_PER_NODE);
    else
        lm_job_append(job, "make the size at least %.2g times larger", 1.05 * cbrt(tets / most));
    return LM_BAD_INPUT;
}

lm_status lm_choose_sizes(lm_work *work, lm_job *job)
{
    LM_TRY(lm_field_build(&work->field, &work->model->complex, &work->options->sizing, job));
    if (work->options->gradation > 0)
        work->field.gradation = work->options->gradation;
    LM_TRY(set_caps(work, job));
    LM_TRY(build_patterns(work, job));
    LM_TRY(check_room(work, job));
    return work->options->nodes > 0 ? lm_budget_scale_field(work, job) : LM_OK;
}
