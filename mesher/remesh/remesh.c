#include "mesher/remesh/surgery.h"

/* A hollow that cannot be filled with whole faces is widened this many times. */
enum { MOST_LAYERS = 2 };

/* Each old node asks for its size, so a refinement inside the hollow outlives it. */
static lm_status fill_hollow(lm_surgery *s)
{
    for (const lm_old_size *old = s->old_sizes.items; old < s->old_sizes.items + s->old_sizes.count; old++) {
        LM_TRY(lm_sources_add(&s->options->sources, LM_BALL, lm_old_xyz(s, old->node), old->size,
                              (lm_fade){0, INFINITY}, s->job));
        s->options->largest_mapped = lm_max(s->options->largest_mapped, old->size);
    }
    s->options->inherited = true;
    LM_TRY(lm_options_set_effort(s->options, s->request->effort, s->job));
    LM_TRY(lm_options_set_engine(s->options, s->request->engine, s->job));
    return lm_mesh_new(s->model, s->options, &s->mesh, s->job);
}

static lm_status operate(lm_surgery *s, int layers)
{
    const lm_remesh_request *request = s->request;
    for (size_t k = 0; k < request->insertion_count; k++)
        for (size_t triangle = 0; triangle < request->insertions[k].count; triangle++)
            LM_TRY(LM_PUSH(s->triangles, request->insertions[k].xyz + 9 * triangle, s->job));
    if (s->triangles.count == 0)
        return LM_OK;
    LM_TRY(lm_dig_hollow(s, layers));
    LM_TRY(lm_model_hollow(s));
    LM_TRY(lm_survey_hollow(s));
    LM_TRY(fill_hollow(s));
    if (request->tet_count + s->mesh->tet_count > LM_MAX_TETS ||
        request->node_count + s->mesh->node_count > LM_MAX_NODES)
        return LM_FAIL(s->job, LM_BAD_INPUT, "the solid would pass the limit of %zu tets", LM_MAX_TETS);
    LM_TRY(lm_stitch_nodes(s));
    LM_TRY(lm_stitch_sets(s));
    return lm_trace_lineage(s);
}

static void release_surgery(lm_surgery *s)
{
    free((void *)s->triangles.items);
    free(s->marks);
    free(s->old_sizes.items);
    lm_table_release(&s->old_size_at);
    free(s->old_faces.items);
    lm_table_release(&s->old_face_at);
    lm_table_release(&s->lines);
    lm_model_destroy(s->model);
    free(s->vertex_nodes.items);
    lm_table_release(&s->node_points);
    lm_table_release(&s->wall_at);
    free(s->seams);
    free(s->region_tets);
    lm_options_destroy(s->options);
    lm_mesh_destroy(s->mesh);
}

lm_status lm_remesh(const lm_remesh_request *request, lm_patch *patch, lm_job *job)
{
    lm_status status = LM_INTERNAL;
    for (int layers = 0; status == LM_INTERNAL && layers <= MOST_LAYERS; layers++) {
        lm_patch_release(patch);
        patch->trouble[0] = NAN;
        lm_surgery surgery = {.request = request, .patch = patch, .job = job};
        status = operate(&surgery, layers);
        release_surgery(&surgery);
    }
    return status;
}

void lm_patch_release(lm_patch *patch)
{
    free(patch->removed.items);
    free(patch->dropped.items);
    free(patch->nodes.items);
    free(patch->tets.items);
    free(patch->moved.items);
    free(patch->faces.items);
    *patch = (lm_patch){0};
}
