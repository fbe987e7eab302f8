#include "mesher/base/sort.h"
#include "mesher/delaunay/delaunay.h"
#include "mesher/geometry/hilbert.h"
#include "mesher/tets/import.h"
#include "mesher/tets/insert.h"

/* Each round has eight times the nodes of the one before. */
enum { ROUND_BITS = 3, LAST_ROUND = 10, KEY_BITS = 32 };

static lm_status sweep_rounds(lm_crew *crew, const lm_task *task, lm_keyed *entries, size_t count, lm_job *job)
{
    LM_TRY(lm_sort_keyed(entries, count, job));
    lm_index *order;
    LM_TRY(LM_NEW(order, count, job));
    lm_status status = LM_OK;
    for (size_t first = 0, end = 0; status == LM_OK && first < count; first = end) {
        for (; end < count && entries[end].key >> KEY_BITS == entries[first].key >> KEY_BITS; end++)
            order[end] = entries[end].item;
        status = lm_sweep(crew, task, order + first, end - first, job);
    }
    free(order);
    return status;
}

lm_status lm_sweep_in_rounds(lm_crew *crew, const lm_task *task, const lm_indices *nodes, unsigned seed, lm_job *job)
{
    const lm_tets *mesh = crew->whole->mesh;
    lm_box box = lm_box_empty();
    for (size_t k = 0; k < nodes->count; k++)
        lm_box_add(&box, lm_xyz(mesh, nodes->items[k]));
    lm_keyed *entries;
    LM_TRY(LM_NEW(entries, nodes->count, job));
#pragma omp parallel for schedule(static) num_threads(lm_job_threads(job)) if (nodes->count > 20000)
    for (size_t k = 0; k < nodes->count; k++) {
        uint64_t luck = lm_scramble(k + ((uint64_t)seed << 32)) | 1u << ROUND_BITS * LAST_ROUND;
        uint64_t round = LAST_ROUND - __builtin_ctzll(luck) / ROUND_BITS;
        uint64_t place = lm_hilbert_key(&box, lm_xyz(mesh, nodes->items[k])) >> (LM_HILBERT_BITS - KEY_BITS);
        entries[k] = (lm_keyed){round << KEY_BITS | place, nodes->items[k]};
    }
    lm_status status = sweep_rounds(crew, task, entries, nodes->count, job);
    free(entries);
    return status;
}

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

static lm_status triangulate(const lm_complex *complex, lm_crew *crew, unsigned seed, lm_indices *used, lm_job *job)
{
    lm_tets *mesh = crew->whole->mesh;
    LM_TRY(lm_import_points(mesh, complex, job));
    for (lm_index point = 0; point < complex->points.count; point++)
        if (complex->uses[point] != LM_UNUSED)
            LM_TRY(LM_PUSH(*used, point, job));
    LM_TRY(make_frame(&complex->box, crew->whole, seed, job));
    lm_task task = {"triangulating", LM_EACH_NEW_NODE, insert_point, NULL, .new_tets = 7.5, .effort = 0};
    return lm_sweep_in_rounds(crew, &task, used, seed, job);
}

lm_status lm_triangulate_points(const lm_complex *complex, lm_crew *crew, unsigned seed, lm_job *job)
{
    lm_indices used = {0};
    lm_status status = triangulate(complex, crew, seed, &used, job);
    free(used.items);
    return status;
}
