/* From a model to a mesh. */
#include "mesher/delaunay/delaunay.h"
#include "mesher/driver/sizes.h"
#include "mesher/improve/improve.h"

/* Recovery starts afresh this many times, each with another frame and order, before it gives up. */
enum { MOST_ATTEMPTS = 8 };

static lm_status choose_voids(lm_work *work, lm_job *job)
{
    size_t count = work->model->complex.region_count, filled = count;
    if (count >= LM_NO_REGION)
        return LM_FAIL(job, LM_BAD_INPUT, "the model has %zu regions; the limit is %u", count, LM_NO_REGION - 1);
    LM_TRY(LM_NEW_ZEROS(work->voids, count, job));
    for (size_t k = 0; k < work->options->voids.count; k++) {
        lm_index region = work->options->voids.items[k];
        if (region >= count)
            return LM_FAIL(job, LM_BAD_USAGE, "there is no region %u to leave void", region);
        filled -= !work->voids[region];
        work->voids[region] = true;
    }
    return filled ? LM_OK : LM_FAIL(job, LM_BAD_INPUT, "every region is void, so there is nothing to mesh");
}

static lm_status choose_cracks(lm_work *work, lm_job *job)
{
    const lm_model *model = work->model;
    LM_TRY(LM_NEW_ZEROS(work->cracks, model->objects.count, job));
    if (work->options->cracks.count > 0)
        LM_TRY(LM_NEW_ZEROS(work->cracked, model->complex.walls.count, job));
    for (size_t k = 0; k < work->options->cracks.count; k++) {
        lm_index index = work->options->cracks.items[k];
        if (index >= model->objects.count || model->objects.items[index].kind != LM_SURFACE)
            return LM_FAIL(job, LM_BAD_USAGE, "object %u is not a surface, so it cannot be a crack", index);
        const lm_object *object = &model->objects.items[index];
        work->cracks[index] = true;
        for (size_t t = object->first_cell; t < object->first_cell + object->cell_count; t++)
            if (model->triangle_walls[t] != LM_NONE)
                work->cracked[model->triangle_walls[t]] = true;
    }
    return LM_OK;
}

/* Past 64 cracks some share a bit, which costs only a few needless splits. */
static lm_status mark_faults(lm_work *work, lm_job *job)
{
    const lm_model *model = work->model;
    if (work->cracked)
        LM_TRY(LM_NEW_ZEROS(work->tets.faults, model->complex.points.count, job));
    for (size_t k = 0; k < work->options->cracks.count; k++) {
        const lm_object *object = &model->objects.items[work->options->cracks.items[k]];
        for (size_t v = object->first_vertex; v < object->first_vertex + object->vertex_count; v++)
            if (model->vertex_points[v] != LM_NONE)
                work->tets.faults[model->vertex_points[v]] |= (uint64_t)1 << k % 64;
    }
    return LM_OK;
}

static lm_status prepare(lm_work *work, lm_job *job)
{
    LM_TRY(choose_voids(work, job));
    LM_TRY(choose_cracks(work, job));
    return lm_choose_sizes(work, job);
}

static lm_status triangulate_and_recover(lm_work *work, lm_recovery_figures *figures, double *triangulating,
                                         lm_job *job)
{
    double start = lm_seconds();
    lm_crew_release(&work->crew);
    lm_tets_release(&work->tets);
    LM_TRY(lm_editor_new(&work->crew.whole, &work->tets, LM_WHOLE, job));
    LM_TRY(lm_triangulate_points(&work->model->complex, &work->crew, (unsigned)figures->attempts++, job));
    *triangulating += lm_seconds() - start;
    return lm_recover(&work->model->complex, work->crew.whole, work->options->rungs, figures, job);
}

static lm_status conform(lm_work *work, lm_job *job)
{
    lm_recovery_figures figures = {0};
    double start = lm_seconds(), triangulating = 0;
    lm_status status = LM_INTERNAL;
    while (status == LM_INTERNAL && figures.attempts < MOST_ATTEMPTS)
        status = triangulate_and_recover(work, &figures, &triangulating, job);
    LM_TRY(status);
    LM_TRY(lm_assign_regions(&work->model->complex, work->voids, &work->tets, job));
    lm_add_figure(work->mesh, "seconds.delaunay", triangulating);
    lm_add_figure(work->mesh, "seconds.recover", lm_seconds() - start - triangulating);
    lm_add_figure(work->mesh, "recovery.missing_triangles", (double)figures.missing_walls);
    lm_add_figure(work->mesh, "recovery.split_points", (double)figures.split_points);
    lm_add_figure(work->mesh, "recovery.steiner_points", (double)figures.steiner_points);
    lm_add_figure(work->mesh, "recovery.attempts", (double)figures.attempts);
    return mark_faults(work, job);
}

static lm_status fill(lm_work *work, lm_job *job)
{
    return lm_fill_regions(&work->field, work->voids, &work->crew, job);
}

static lm_status improve(lm_work *work, lm_job *job)
{
    return lm_improve(&work->crew, job);
}

static lm_status run_stages(lm_work *work, lm_job *job)
{
    static const struct {
        lm_status (*run)(lm_work *, lm_job *);
        const char *figure;
    } STAGES[] = {{prepare, "seconds.sizing"},  {conform, NULL},
                  {fill, "seconds.fill"},       {lm_budget_judge_filling, NULL},
                  {improve, "seconds.improve"}, {lm_harvest, "seconds.harvest"},
                  {lm_budget_close, NULL}};
    for (size_t k = 0; k < LM_COUNT(STAGES) && !work->budget->missed; k++) {
#ifndef NDEBUG
        LM_TRY(lm_tets_verify(&work->tets, job));
#endif
        double start = lm_seconds();
        LM_TRY(STAGES[k].run(work, job));
        if (STAGES[k].figure)
            lm_add_figure(work->mesh, STAGES[k].figure, lm_seconds() - start);
    }
    return LM_OK;
}

lm_status lm_mesh_once(lm_model *model, const lm_options *options, lm_budget *budget, lm_mesh **mesh, lm_job *job)
{
    *mesh = NULL;
    LM_TRY(lm_model_survey(model, false, job));
    LM_TRY(lm_model_require_sound(model, job));
    lm_work work = {.model = model, .options = options, .budget = budget};
    LM_TRY(LM_NEW_ZEROS(work.mesh, 1, job));
    lm_status status = run_stages(&work, job);
    free(work.voids);
    free(work.cracks);
    free(work.cracked);
    lm_sources_release(&work.fronts);
    lm_field_release(&work.field);
    lm_crew_release(&work.crew);
    lm_tets_release(&work.tets);
    if (status == LM_OK)
        *mesh = work.mesh;
    else
        lm_mesh_destroy(work.mesh);
    return status;
}
