/* Runs a task over many nodes or tets, on several threads, with a result that does not depend on their number.
 *
 * Planes cut space into parts, whose number depends on the amount of work alone, and each node is labelled with its
 * part. An editor changes only tets whose four nodes are its own. Their neighbours have three such nodes, so no other
 * editor reads or writes them, and there are no locks. Items that were blocked go into a further round with other
 * planes, and the last few are done in one piece.
 */
#ifndef LM_TETS_SWEEP_H
#define LM_TETS_SWEEP_H

#include "mesher/tets/editor.h"

enum { LM_MAX_PARTS = 64 };

/* Starts as all zeros. Editors last from sweep to sweep, and keep their spare slots. */
typedef struct {
    lm_editor *whole;
    lm_editor *parts[LM_MAX_PARTS];
    unsigned rounds;
} lm_crew;

void lm_crew_release(lm_crew *crew);

typedef struct {
    const char *stage;
    enum {
        LM_EACH_NEW_NODE, /* not in the mesh yet; editor->hint is a tet to walk from */
        LM_EACH_NODE,
        LM_EACH_TET /* the editor owns it */
    } over;
    /* An item that leaves the editor blocked is visited again. Those that have left the mesh are skipped. */
    void (*visit)(lm_editor *editor, lm_index item, const void *context);
    const void *context;
    double new_tets, new_nodes; /* about how many each item adds */
    double effort;              /* about how many microseconds each takes */
} lm_task;

/* All editors track changes if crew->whole does. Their `changed` and `noted` lists end up appended to its own. */
lm_status lm_sweep(lm_crew *crew, const lm_task *task, const lm_index *items, size_t count, lm_job *job);

/* Moves the changed tets that still exist into `tets`, each once. */
void lm_crew_take_changed(lm_crew *crew, lm_indices *tets);

/* Lists the tets of rock that pass the test, if there is one: from a list, which may be `chosen`, or with NULL from
 * the whole mesh. */
typedef bool lm_tet_fn(const lm_tets *mesh, const lm_tet *tet);
lm_status lm_select_tets(const lm_tets *mesh, const lm_indices *among, lm_tet_fn *test, lm_indices *chosen,
                         lm_job *job);

#endif
