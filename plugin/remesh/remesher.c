#include "mesher/geometry/vector.h"
#include "plugin/remesh/graft.h"
#include "plugin/tessellator/binding.h"

typedef struct {
    lm_graft graft;
    lm_collection framed; /* views of the solid's frame and of the surfaces */
    lm_binding binding;
    const double *materials; /* for each old tet, or NULL */
    double *scaled;          /* the old nodes, when the mesher's coordinates are not the solid's */
    LM_LIST(lm_kept_set) sets;
    LM_LIST(lm_insertion) insertions;
} remeshing;

static lm_status choose_frame(remeshing *work)
{
    lm_graft *graft = &work->graft;
    lm_shape stand_in = {.name = graft->old->name, .file = "the solid", .frame = graft->old->frame};
    LM_TRY(LM_PUSH(work->framed.shapes, stand_in, graft->job));
    for (size_t s = 0; s < graft->surfaces->shapes.count; s++)
        LM_TRY(LM_PUSH(work->framed.shapes, graft->surfaces->shapes.items[s], graft->job));
    work->binding.collection = &work->framed;
    LM_TRY(lm_binding_choose_frame(&work->binding, graft->job));
    memcpy(graft->scale, work->binding.scale, sizeof graft->scale);
    if (graft->scale[1] == 1 && graft->scale[2] == 1)
        return LM_OK;
    LM_TRY(LM_NEW(work->scaled, 3 * graft->old->node_count, graft->job));
    for (size_t i = 0; i < 3 * graft->old->node_count; i++)
        work->scaled[i] = graft->old->xyz[i] * graft->scale[i % 3];
    return LM_OK;
}

/* A region may hold several materials, and the faces between them must stay too. */
static uint64_t zone_of(const void *context, lm_index tet)
{
    const remeshing *work = context;
    double material = work->materials ? work->materials[tet] : 0;
    return (uint64_t)lm_msolid_region_of(work->graft.old, tet) << 32 |
           (material >= 0 && material < LM_NONE ? (lm_index)material : LM_NONE);
}

/* Face set k is kept set k, and the edge sets follow. */
static lm_status list_sets(remeshing *work)
{
    const lm_msolid *old = work->graft.old;
    lm_job *job = work->graft.job;
    for (size_t k = 0; k < old->face_sets.count; k++) {
        const lm_face_set *set = &old->face_sets.items[k];
        lm_kept_set kept = {set->name, 3, set->count, set->nodes, LM_NO_SIDE};
        for (size_t c = 0; c < 2 * old->cracks.count; c++)
            if (old->cracks.items[c / 2].sides[c % 2] == k)
                kept = (lm_kept_set){old->cracks.items[c / 2].name, 3, set->count, set->nodes, (int)(c % 2)};
        LM_TRY(LM_PUSH(work->sets, kept, job));
    }
    for (size_t k = 0; k < old->edge_sets.count; k++) {
        const lm_edge_set *set = &old->edge_sets.items[k];
        LM_TRY(LM_PUSH(work->sets, ((lm_kept_set){set->name, 2, set->count, set->nodes, LM_NO_SIDE}), job));
    }
    for (size_t k = 0; k < work->graft.scions.count; k++) {
        const lm_scion *scion = &work->graft.scions.items[k];
        lm_insertion insertion = {scion->name, scion->vertices.count / 3, scion->xyz.items, scion->crack,
                                  lm_set_named(old, scion->name, scion->crack)};
        LM_TRY(LM_PUSH(work->insertions, insertion, job));
    }
    return LM_OK;
}

static lm_status make_patch(remeshing *work, const lm_remesher_options *options)
{
    const lm_msolid *old = work->graft.old;
    const lm_property *material = lm_properties_find(&old->tet_properties, "material");
    work->materials = material && material->components == 1 ? material->values : NULL;
    lm_remesh_request request = {.node_count = old->node_count,
                                 .tet_count = old->tet_count,
                                 .xyz = work->scaled ? work->scaled : old->xyz,
                                 .tets = old->tets,
                                 .zone_of = zone_of,
                                 .context = work,
                                 .pinned = options->pinned,
                                 .set_count = work->sets.count,
                                 .insertion_count = work->insertions.count,
                                 .sets = work->sets.items,
                                 .insertions = work->insertions.items,
                                 .engine = (lm_engine)options->engine,
                                 .effort = (lm_effort)options->effort};
    lm_patch *patch = &work->graft.lineage->patch;
    lm_status status = lm_remesh(&request, patch, work->graft.job);
    if (status == LM_BAD_INPUT && !isnan(patch->trouble[0])) {
        double place[3];
        lm_binding_to_user(&work->binding, patch->trouble, place);
        lm_job_prepend(work->graft.job, "near " LM_PLACE ", ", LM_XYZ(place));
    }
    return status;
}

static lm_status remesh(remeshing *work, const lm_remesher_options *options)
{
    LM_TRY(choose_frame(work));
    LM_TRY(lm_choose_scions(&work->graft, options->cracks));
    LM_TRY(list_sets(work));
    LM_TRY(make_patch(work, options));
    LM_TRY(lm_graft_mesh(&work->graft));
    return lm_graft_sets(&work->graft);
}

lm_status lm_remesher_run(const lm_msolid *old, const lm_collection *surfaces, const lm_remesher_options *options,
                          lm_msolid *solid, lm_lineage *lineage, lm_job *job)
{
    remeshing work = {.graft = {.old = old, .surfaces = surfaces, .solid = solid, .lineage = lineage, .job = job}};
    lm_status status = remesh(&work, options);
    for (size_t k = 0; k < work.graft.scions.count; k++) {
        free(work.graft.scions.items[k].xyz.items);
        free(work.graft.scions.items[k].vertices.items);
    }
    free(work.graft.scions.items);
    free(work.framed.shapes.items);
    free(work.scaled);
    free(work.sets.items);
    free(work.insertions.items);
    return status;
}

void lm_lineage_release(lm_lineage *lineage)
{
    lm_patch_release(&lineage->patch);
    free(lineage->node_numbers);
    free(lineage->tet_numbers);
    *lineage = (lm_lineage){0};
}
