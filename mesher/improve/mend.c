/* Raises the worst quality. Poor tets get the cheap operations; the dear ones go to the worst first, for as long as a
 * budget lasts, since an input of needles forces poor tets that can be bettered a little without end. */
#include "mesher/base/sort.h"
#include "mesher/improve/improve.h"
#include "mesher/improve/moves.h"

#include <string.h>

/* A tet that polishing leaves below this angle is nearly always forced by the input, and mending it would only drag
 * its neighbours down to its level. */
#define HOPELESS_DEGREES 10.0

/* Below this quality a tet is flat to within rounding, or lies on a crack. It is mended whatever the budget. */
#define FLAT 1e-14

/* An operation stops this far above the goal. */
#define MARGIN_DEGREES 5.0

enum { CHEAP_PASSES = 2, FLAT_PASSES = 4, MOST_CONE = 30, MORE_GROWTH = 3, MOST_GROWTH = 12, BATCHES = 6 };

/* The budget is for a mesh of this many more tets than there are. */
enum { LEAST_MESH = 20000 };

typedef struct {
    double from, to; /* the range of quality worked on */
    double enough;
    int growth; /* of cavities for new nodes; 0 for the cheap operations alone */
} plan;

static bool try_dear_operations(lm_editor *editor, lm_index t, double quality, const plan *p)
{
    return lm_try_cone(editor, t, quality, MOST_CONE) || lm_try_insertion(editor, t, quality, p->enough, p->growth) ||
           lm_try_reconnection(editor, t, quality);
}

/* A poor tet that stays as it is gets noted. */
static void mend_tet(lm_editor *editor, lm_index t, const void *context)
{
    const plan *p = context;
    const lm_tet *tet = &editor->mesh->tets[t];
    if (!lm_tet_is_rock(tet) || tet->queued)
        return;
    double quality = lm_quality_of(editor->mesh, tet->node);
    bool changed = quality >= p->from && quality < p->to &&
                   (lm_try_edge_removal(editor, t, quality) || lm_try_smoothing(editor, t, quality, p->enough) ||
                    (p->growth > 0 && try_dear_operations(editor, t, quality, p)));
    if (!changed && !editor->blocked && quality < p->enough)
        LM_ADD(editor, editor->noted, t);
}

/* Adds to the list the tets that were noted or have changed, each once. */
static lm_status take_leftovers(lm_crew *crew, lm_indices *tets, lm_job *job)
{
    lm_indices *noted = &crew->whole->noted;
    LM_TRY(lm_append(noted, tets, job));
    for (size_t k = 0; k < noted->count; k++)
        if (lm_tet_is_rock(&crew->whole->mesh->tets[noted->items[k]]))
            lm_editor_touch(crew->whole, noted->items[k]);
    noted->count = 0;
    lm_crew_take_changed(crew, tets);
    return crew->whole->status;
}

/* Works on the tets listed, and then on those that this changes. Leaves in the list all that may still be poor. */
static lm_status mend_all(lm_crew *crew, const plan *p, lm_indices *tets, int passes, lm_job *job)
{
    lm_task task = {"improving", LM_EACH_TET, mend_tet, p, .new_tets = 0.02, .new_nodes = 0.002, .effort = 0.1};
    for (int pass = 0; pass < passes && tets->count > 0; pass++) {
        LM_TRY(lm_sweep(crew, &task, tets->items, tets->count, job));
        lm_crew_take_changed(crew, tets);
    }
    return take_leftovers(crew, tets, job);
}

/* ---- The worst first ---- */

typedef LM_LIST(lm_keyed) ranking;

/* Positive floats order as their bits do. */
static uint64_t key_of(double quality)
{
    float rounded = (float)quality;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return bits;
}

static lm_status rank(const lm_tets *mesh, const lm_indices *tets, double goal, ranking *poor, lm_job *job)
{
    for (size_t k = 0; k < tets->count; k++) {
        double quality = lm_quality_of(mesh, mesh->tets[tets->items[k]].node);
        if (quality < goal)
            LM_TRY(LM_PUSH(*poor, ((lm_keyed){key_of(quality), tets->items[k]}), job));
    }
    return lm_sort_keyed(poor->items, poor->count, job);
}

/* Moves the worst of the ranking into `tets`, passing over entries that are out of date. */
static lm_status take_worst(const lm_tets *mesh, ranking *poor, size_t most, lm_indices *tets, lm_job *job)
{
    size_t taken = 0;
    for (tets->count = 0; taken < poor->count && tets->count < most; taken++) {
        const lm_tet *tet = &mesh->tets[poor->items[taken].item];
        if (lm_tet_is_rock(tet) && key_of(lm_quality_of(mesh, tet->node)) == poor->items[taken].key)
            LM_TRY(LM_PUSH(*tets, poor->items[taken].item, job));
    }
    poor->count -= taken;
    if (poor->count > 0)
        memmove(poor->items, poor->items + taken, poor->count * sizeof *poor->items);
    return LM_OK;
}

/* Spends from the budget until no tet in the ranking is left. Those that nothing helps are noted. */
static lm_status mend_worst(lm_crew *crew, const plan *p, lm_indices *tets, size_t *budget, ranking *poor, lm_job *job)
{
    const lm_tets *mesh = crew->whole->mesh;
    lm_task task = {"improving", LM_EACH_TET, mend_tet, p, .new_tets = 8, .new_nodes = 0.5, .effort = 50};
    for (size_t batch = *budget / BATCHES + 1; *budget > 0; lm_crew_take_changed(crew, tets)) {
        LM_TRY(rank(mesh, tets, p->to, poor, job));
        LM_TRY(take_worst(mesh, poor, batch < *budget ? batch : *budget, tets, job));
        if (tets->count == 0)
            break;
        *budget -= tets->count;
        LM_TRY(lm_sweep(crew, &task, tets->items, tets->count, job));
    }
    return LM_OK;
}

/* Shifts the free nodes round tets that are stuck, in the hope that the next round finds a way. */
static void unsettle(lm_editor *editor, lm_index t, const void *context)
{
    const plan *p = context;
    if (lm_tet_is_rock(&editor->mesh->tets[t]))
        lm_try_unsettling(editor, t, p->enough);
}

/* Each round starts again from the worst, with half of the budget that is left and with larger cavities. */
static lm_status mend_in_rounds(lm_crew *crew, const lm_ambition *ambition, plan *p, lm_indices *tets, ranking *poor,
                                lm_job *job)
{
    const lm_tets *mesh = crew->whole->mesh;
    size_t budget = (size_t)(ambition->budget * ((double)mesh->tet_count + LEAST_MESH) / 1000);
    lm_task task = {"improving", LM_EACH_TET, unsettle, p, .new_tets = 8, .new_nodes = 0.5, .effort = 100};
    for (int round = 1;; round++) {
        size_t share = round < ambition->rounds ? budget / 2 : budget;
        budget -= share;
        LM_TRY(mend_worst(crew, p, tets, &share, poor, job));
        LM_TRY(take_leftovers(crew, tets, job));
        budget += share;
        if (round == ambition->rounds || tets->count + poor->count == 0)
            return LM_OK;
        LM_TRY(rank(mesh, tets, p->to, poor, job));
        LM_TRY(take_worst(mesh, poor, budget / 8, tets, job));
        budget -= tets->count;
        LM_TRY(lm_sweep(crew, &task, tets->items, tets->count, job));
        LM_TRY(take_leftovers(crew, tets, job));
        p->growth = p->growth + MORE_GROWTH < MOST_GROWTH ? p->growth + MORE_GROWTH : MOST_GROWTH;
    }
}

lm_status lm_mend(lm_crew *crew, const lm_ambition *ambition, lm_indices *tets, lm_job *job)
{
    double goal = lm_quality_of_angle(ambition->goal), enough = lm_quality_of_angle(ambition->goal + MARGIN_DEGREES);
    LM_TRY(mend_all(crew, &(plan){0, FLAT, enough, ambition->growth}, tets, FLAT_PASSES, job));
    LM_TRY(mend_all(crew, &(plan){lm_quality_of_angle(HOPELESS_DEGREES), goal, enough, 0}, tets, CHEAP_PASSES, job));
    ranking poor = {0};
    lm_status status = mend_in_rounds(crew, ambition, &(plan){0, goal, enough, ambition->growth}, tets, &poor, job);
    free(poor.items);
    return status;
}
