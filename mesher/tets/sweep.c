#include "mesher/tets/sweep.h"

#include "mesher/base/sort.h"
#include "mesher/tets/insert.h"

#include <omp.h>

/* In microseconds: the least work that is worth cutting in two, and the work of each part when there are more. */
#define LEAST_SHARED 1e4
#define PART_WORK 1.5e5

enum { SAMPLES = 2048, PROGRESS_STEP = 4096, MOST_ROUNDS = 6 };

typedef struct {
    lm_crew *crew;
    lm_tets *mesh;
    const lm_task *task;
    int part_count;
    lm_vec origin, normals[3];
    double offsets[LM_MAX_PARTS]; /* of a binary tree of planes: cut k has cuts 2k and 2k + 1 below it */
    lm_indices shares[LM_MAX_PARTS];
    size_t first_slots[LM_MAX_PARTS + 1];
    lm_indices left;
} round_plan;

void lm_crew_release(lm_crew *crew)
{
    lm_editor_destroy(crew->whole);
    for (int part = 0; part < LM_MAX_PARTS; part++)
        lm_editor_destroy(crew->parts[part]);
    *crew = (lm_crew){0};
}

/* The node that stands for an item, or LM_NONE when the item has left the mesh. */
static lm_index anchor(const lm_tets *mesh, const lm_task *task, lm_index item)
{
    if (task->over == LM_EACH_TET)
        return mesh->tets[item].node[0];
    return task->over == LM_EACH_NODE && mesh->nodes[item].tet == LM_NONE ? LM_NONE : item;
}

/* Returns whether the item is done with. */
static bool visit(lm_editor *editor, const lm_task *task, lm_index item)
{
    editor->blocked = false;
    if (anchor(editor->mesh, task, item) != LM_NONE && (task->over != LM_EACH_TET || lm_editor_owns(editor, item)))
        task->visit(editor, item, task->context);
    lm_cavity_clear(editor);
    return !editor->blocked;
}

/* ---- Cutting space ---- */

static double height(const round_plan *plan, lm_index node, int depth)
{
    return lm_dot(lm_sub(lm_load(lm_xyz(plan->mesh, node)), plan->origin), plan->normals[depth % 3]);
}

typedef struct {
    const round_plan *plan;
    int depth;
} cut_order;

static bool lies_lower(const void *context, lm_index a, lm_index b)
{
    const cut_order *order = context;
    return height(order->plan, a, order->depth) < height(order->plan, b, order->depth);
}

static lm_status place_cuts(round_plan *plan, lm_index *sample, size_t count, int cut, int depth, lm_job *job)
{
    if (cut >= plan->part_count)
        return LM_OK;
    LM_TRY(lm_sort_indices(sample, count, lies_lower, &(cut_order){plan, depth}, job));
    plan->offsets[cut] = count ? height(plan, sample[count / 2], depth) : 0;
    LM_TRY(place_cuts(plan, sample, count / 2, 2 * cut, depth + 1, job));
    return place_cuts(plan, sample + count / 2, count - count / 2, 2 * cut + 1, depth + 1, job);
}

static lm_status cut_space(round_plan *plan, const lm_index *items, size_t count, lm_job *job)
{
    uint64_t seed = 8 * (uint64_t)plan->crew->rounds++;
    plan->origin = lm_load(lm_xyz(plan->mesh, 0));
    plan->normals[0] = (lm_vec){lm_noise(seed), lm_noise(seed + 1), lm_noise(seed + 2)};
    plan->normals[1] = lm_cross(plan->normals[0], (lm_vec){lm_noise(seed + 3), lm_noise(seed + 4), lm_noise(seed + 5)});
    plan->normals[2] = lm_cross(plan->normals[0], plan->normals[1]);
    lm_index sample[SAMPLES];
    size_t sampled = 0, wanted = plan->part_count > 8 ? SAMPLES : SAMPLES / 8;
    for (size_t k = 0; k < wanted; k++) {
        sample[sampled] = anchor(plan->mesh, plan->task, items[count * k / wanted]);
        sampled += sample[sampled] != LM_NONE;
    }
    LM_TRY(place_cuts(plan, sample, sampled, 1, 0, job));
#pragma omp parallel for schedule(static) num_threads(lm_job_threads(job)) if (plan->mesh->node_count > 20000)
    for (size_t node = 0; node < plan->mesh->node_count; node++) {
        const double heights[3] = {height(plan, node, 0), height(plan, node, 1), height(plan, node, 2)};
        int cut = 1;
        for (int axis = 0; cut < plan->part_count; axis = axis == 2 ? 0 : axis + 1)
            cut = 2 * cut + (heights[axis] >= plan->offsets[cut]);
        plan->mesh->nodes[node].part = (uint8_t)(cut - plan->part_count);
    }
    return LM_OK;
}

/* ---- One round ---- */

/* Tets that straddle parts wait, so that a share holds only slots that its editor alone can change. */
static lm_status share_items(round_plan *plan, const lm_index *items, size_t count, lm_job *job)
{
    for (size_t k = 0; k < count; k++) {
        lm_index node = anchor(plan->mesh, plan->task, items[k]);
        if (node == LM_NONE)
            continue;
        int part = plan->mesh->nodes[node].part;
        bool waits = plan->task->over == LM_EACH_TET && !lm_editor_owns(plan->crew->parts[part], items[k]);
        lm_indices *list = waits ? &plan->left : &plan->shares[part];
        LM_TRY(LM_PUSH(*list, items[k], job));
    }
    return LM_OK;
}

/* Finds a tet of the part to start walking from. */
static bool find_foothold(round_plan *plan, int part)
{
    const lm_indices *share = &plan->shares[part];
    lm_editor *whole = plan->crew->whole, *editor = plan->crew->parts[part];
    for (size_t k = 0; k < 16 && share->count; k++) {
        const double *point = lm_xyz(plan->mesh, share->items[lm_scramble(k) % share->count]);
        editor->hint = lm_locate(whole, whole->hint, point, true);
        if (editor->hint != LM_NONE && lm_editor_owns(editor, editor->hint))
            return true;
    }
    return false;
}

static lm_status equip_part(round_plan *plan, int part, lm_job *job)
{
    lm_editor *editor = plan->crew->parts[part];
    lm_indices *share = &plan->shares[part];
    editor->tracking = plan->crew->whole->tracking;
    if (plan->task->over == LM_EACH_NEW_NODE && !find_foothold(plan, part)) {
        LM_TRY(lm_append(&plan->left, share, job));
        share->count = 0;
    }
    size_t nodes = (size_t)(plan->task->new_nodes * (double)share->count) + 4;
    if (nodes > editor->spare_nodes.count) {
        LM_TRY(LM_RESERVE(editor->spare_nodes, nodes, job));
        LM_TRY(lm_tets_add_nodes(plan->mesh, nodes - editor->spare_nodes.count, job));
        for (size_t node = plan->mesh->node_count; editor->spare_nodes.count < nodes;)
            editor->spare_nodes.items[editor->spare_nodes.count++] = (lm_index)--node;
    }
    size_t tets = (size_t)(plan->task->new_tets * (double)share->count) + 256;
    plan->first_slots[part + 1] =
        plan->first_slots[part] + (tets > editor->spare_count ? tets - editor->spare_count : 0);
    return LM_OK;
}

/* Leaves the blocked items in the share. */
static void work_on_part(round_plan *plan, int part)
{
    lm_editor *editor = plan->crew->parts[part];
    lm_indices *share = &plan->shares[part];
    lm_editor_adopt(editor, plan->first_slots[part], plan->first_slots[part + 1] - plan->first_slots[part]);
    size_t blocked = 0;
    for (size_t k = 0; k < share->count && editor->status == LM_OK; k++)
        if (!visit(editor, plan->task, share->items[k]))
            share->items[blocked++] = share->items[k];
    share->count = blocked;
}

static lm_status work_on_parts(round_plan *plan, lm_job *job)
{
    lm_status status = LM_OK;
    int cancelled = 0;
#pragma omp parallel for schedule(dynamic) num_threads(lm_job_threads(job))
    for (int part = 0; part < plan->part_count; part++) {
        if (__atomic_load_n(&cancelled, __ATOMIC_RELAXED))
            continue;
        work_on_part(plan, part);
        if (omp_get_thread_num() == 0 && (status = lm_progress(job, plan->task->stage, 1.0 * part / plan->part_count)))
            __atomic_store_n(&cancelled, 1, __ATOMIC_RELAXED);
    }
    return status;
}

static lm_status collect_part(round_plan *plan, int part, lm_job *job)
{
    lm_editor *whole = plan->crew->whole, *editor = plan->crew->parts[part];
    if (editor->status != LM_OK)
        return LM_OUT_OF_MEMORY(job);
    LM_TRY(lm_append(&plan->left, &plan->shares[part], job));
    LM_TRY(lm_append(&whole->changed, &editor->changed, job));
    LM_TRY(lm_append(&whole->noted, &editor->noted, job));
    editor->changed.count = editor->noted.count = 0;
    return LM_OK;
}

static lm_status run_round(round_plan *plan, const lm_index *items, size_t count, lm_job *job)
{
    for (int part = 0; part < plan->part_count; part++)
        if (!plan->crew->parts[part])
            LM_TRY(lm_editor_new(&plan->crew->parts[part], plan->mesh, part, job));
    LM_TRY(cut_space(plan, items, count, job));
    LM_TRY(share_items(plan, items, count, job));
    plan->first_slots[0] = plan->mesh->tet_count;
    for (int part = 0; part < plan->part_count; part++)
        LM_TRY(equip_part(plan, part, job));
    LM_TRY(lm_tets_add_tets(plan->mesh, plan->first_slots[plan->part_count] - plan->first_slots[0], job));
    LM_TRY(work_on_parts(plan, job));
    for (int part = 0; part < plan->part_count; part++)
        LM_TRY(collect_part(plan, part, job));
    if (plan->mesh->frame < plan->mesh->node_count)
        plan->crew->whole->hint = plan->mesh->nodes[plan->mesh->frame].tet;
    return LM_OK;
}

/* ---- The sweep ---- */

/* Labelling the nodes costs about a hundredth of a microsecond each. */
static int count_parts(const lm_tets *mesh, const lm_task *task, size_t count)
{
    double work = task->effort * (double)count;
    if (work < LEAST_SHARED + 0.02 * (double)mesh->node_count)
        return 1;
    int parts = 2;
    while (parts < LM_MAX_PARTS && work > 2 * parts * PART_WORK)
        parts *= 2;
    return parts;
}

static lm_status work_on_whole(lm_editor *whole, const lm_task *task, const lm_index *items, size_t count, lm_job *job)
{
    for (size_t k = 0; k < count && whole->status == LM_OK; k++) {
        if (k % PROGRESS_STEP == 0)
            LM_TRY(lm_progress(job, task->stage, (double)k / (double)count));
        visit(whole, task, items[k]);
    }
    return whole->status;
}

lm_status lm_sweep(lm_crew *crew, const lm_task *task, const lm_index *items, size_t count, lm_job *job)
{
    lm_tets *mesh = crew->whole->mesh;
    lm_indices left = {0};
    lm_status status = LM_OK;
    for (int round = 0; status == LM_OK && round < MOST_ROUNDS && count_parts(mesh, task, count) > 1; round++) {
        round_plan plan = {.crew = crew, .mesh = mesh, .task = task, .part_count = count_parts(mesh, task, count)};
        status = run_round(&plan, items, count, job);
        for (int part = 0; part < plan.part_count; part++)
            free(plan.shares[part].items);
        free(left.items);
        left = plan.left;
        bool stalled = left.count > count - count / 4;
        items = left.items;
        count = left.count;
        if (stalled)
            break;
    }
    if (status == LM_OK)
        status = work_on_whole(crew->whole, task, items, count, job);
    free(left.items);
    return status;
}

void lm_crew_take_changed(lm_crew *crew, lm_indices *tets)
{
    lm_indices changed = crew->whole->changed;
    size_t kept = 0;
    for (size_t k = 0; k < changed.count; k++) {
        lm_tet *tet = &crew->whole->mesh->tets[changed.items[k]];
        if (tet->queued && lm_tet_is_rock(tet))
            changed.items[kept++] = changed.items[k];
        tet->queued = false;
    }
    changed.count = kept;
    tets->count = 0;
    crew->whole->changed = *tets;
    *tets = changed;
}

/* ---- Selecting ---- */

enum { BLOCKS = 32 };

static lm_status select_block(const lm_tets *mesh, const lm_indices *among, size_t first, size_t end, lm_tet_fn *test,
                              lm_indices *chosen)
{
    for (size_t k = first; k < end; k++) {
        lm_index t = among ? among->items[k] : (lm_index)k;
        LM_TRY(LM_RESERVE(*chosen, chosen->count + 1, NULL));
        chosen->items[chosen->count] = t;
        chosen->count += lm_tet_is_rock(&mesh->tets[t]) && (!test || test(mesh, &mesh->tets[t]));
    }
    return LM_OK;
}

lm_status lm_select_tets(const lm_tets *mesh, const lm_indices *among, lm_tet_fn *test, lm_indices *chosen, lm_job *job)
{
    size_t count = among ? among->count : mesh->tet_count, block_count = count > 20000 ? BLOCKS : 1;
    lm_indices blocks[BLOCKS];
    bool starved[BLOCKS], any_starved = false;
#pragma omp parallel for schedule(dynamic) num_threads(lm_job_threads(job)) if (block_count > 1)
    for (size_t k = 0; k < block_count; k++) {
        lm_indices block = {0};
        starved[k] =
            select_block(mesh, among, count * k / block_count, count * (k + 1) / block_count, test, &block) != LM_OK;
        blocks[k] = block;
    }
    chosen->count = 0;
    for (size_t k = 0; k < block_count; k++) {
        any_starved |= starved[k] || lm_append(chosen, &blocks[k], job) != LM_OK;
        free(blocks[k].items);
    }
    return any_starved ? LM_OUT_OF_MEMORY(job) : LM_OK;
}
