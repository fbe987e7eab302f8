#include "mesher/base/sort.h"
#include "mesher/delaunay/delaunay.h"
#include "mesher/delaunay/lattice.h"
#include "mesher/tets/import.h"
#include "mesher/tets/insert.h"
#include "mesher/tets/order.h"

/* A regular tet, slightly shaken so that it takes part in no ties. */
static lm_status make_frame(const lm_box *box, lm_editor *editor, unsigned seed, lm_job *job)
{
    static const lm_vec CORNERS[4] = {{1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}};
    lm_tets *mesh = editor->mesh;
    LM_TRY(lm_tets_add_nodes(mesh, 4, job));
    LM_TRY(lm_tets_add_tets(mesh, 1, job));
    lm_vec centre = lm_box_centre(box);
    double reach = 3 * lm_box_longest_side(box) + 1e-14 * lm_length(centre);
    mesh->tets[0] = (lm_tet){.next = {LM_NONE, LM_NONE, LM_NONE, LM_NONE}, .region = LM_NO_REGION, .walls = 15};
    for (uint64_t k = 0; k < 4; k++) {
        uint64_t dice = 3 * (4 * (uint64_t)seed + k);
        lm_vec shake = {lm_noise(dice), lm_noise(dice + 1), lm_noise(dice + 2)};
        lm_node *node = &mesh->nodes[mesh->tets[0].node[k] = mesh->frame + (lm_index)k];
        *node = (lm_node){.tet = 0, .flags = LM_FIXED};
        lm_store(node->xyz, lm_step(centre, reach, lm_step(CORNERS[k], 0.1, shake)));
    }
    editor->hint = 0;
    return LM_OK;
}

static void insert_point(lm_editor *editor, lm_index node, const void *context)
{
    (void)context;
    const double *point = lm_xyz(editor->mesh, node);
    lm_index t = lm_locate(editor, editor->hint, point, true);
    if (t != LM_NONE && lm_cavity_of_conflicts(editor, t, point, 0) && lm_cavity_list_rim(editor))
        lm_cavity_cone(editor, node);
}

static lm_status triangulate(const lm_conforming *task, lm_crew *crew, unsigned seed, lm_indices *used, lm_job *job)
{
    const lm_complex *complex = task->complex;
    lm_tets *mesh = crew->whole->mesh;
    LM_TRY(lm_import_points(mesh, complex, job));
    for (lm_index point = 0; point < complex->points.count; point++)
        if (complex->uses[point] != LM_UNUSED)
            LM_TRY(LM_PUSH(*used, point, job));
    LM_TRY(make_frame(&complex->box, crew->whole, seed, job));
    if (task->field && seed == 0)
        LM_TRY(lm_lay_lattice(task->field, task->voids, true, mesh, used, job));
    LM_TRY(lm_sort_by_place(mesh, used, job));
    lm_task insert = {"triangulating", LM_EACH_NEW_NODE, insert_point, NULL, .new_tets = 7.5, .effort = 0};
    return lm_sweep_in_rounds(crew, &insert, used, seed, job);
}

lm_status lm_triangulate_points(const lm_conforming *task, lm_crew *crew, unsigned seed, lm_job *job)
{
    lm_indices used = {0};
    lm_status status = triangulate(task, crew, seed, &used, job);
    free(used.items);
    return status;
}
