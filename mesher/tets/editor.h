/* An editor is what one thread needs to change the mesh: scratch lists, spare slots, and the part that it may touch.
 *
 * Operations return whether they happened. That one did not is an outcome, not an error; but the editor remembers
 * whether it was because it was blocked, which is worth another try later, or because something failed.
 */
#ifndef LM_TETS_EDITOR_H
#define LM_TETS_EDITOR_H

#include "mesher/tets/tets.h"

/* A face on the cavity's boundary, turning so that the cavity lies before it. */
typedef struct {
    lm_index node[3];
    lm_index inner, outer; /* the same face of the tets on each side, as 4 * tet + face */
    bool wall;
} lm_facet;

typedef struct {
    lm_index node[4];
} lm_quad;

enum { LM_WHOLE = -1, LM_QUICK_RIM = 64 };

typedef bool lm_wall_fn(const void *context, const lm_index nodes[3]);

typedef struct {
    lm_tets *mesh;
    int part;         /* or LM_WHOLE */
    bool blocked;     /* met a tet of another part, or ran out of slots */
    lm_status status; /* stays once it is a failure */
    lm_job *job;      /* NULL unless the part is LM_WHOLE */

    lm_index first_spare; /* spare tets are chained through next[0] */
    size_t spare_count;
    lm_indices spare_nodes;
    lm_index hint; /* a tet near the latest work */
    uint64_t dice;

    lm_indices cavity;
    LM_LIST(lm_facet) facets;
    lm_indices rim; /* the nodes of the facets */
    LM_LIST(lm_quad) quads;
    LM_LIST(double) numbers;
    lm_indices scratch;

    bool tracking;      /* whether to list new and reshaped tets of rock in `changed` */
    lm_indices changed; /* a slot in it may since have become spare, or another tet */
    lm_indices noted;   /* for the task at hand */

    lm_wall_fn *is_wall; /* when set, says which of the faces that lm_cavity_refill() creates are walls */
    const void *wall_context;

    lm_index glue[LM_QUICK_RIM][LM_QUICK_RIM];
} lm_editor;

lm_status lm_editor_new(lm_editor **editor, lm_tets *mesh, int part, lm_job *job);
void lm_editor_destroy(lm_editor *editor);

static inline bool lm_editor_check(lm_editor *editor, lm_status status)
{
    if (status != LM_OK)
        editor->status = status;
    return status == LM_OK;
}

/* LM_RESERVE and LM_PUSH for operations: they evaluate to whether they worked. */
#define LM_ROOM(editor, list, wanted) lm_editor_check((editor), LM_RESERVE((list), (wanted), (editor)->job))
#define LM_ADD(editor, list, value) lm_editor_check((editor), LM_PUSH((list), (value), (editor)->job))

/* Whether the editor may change a tet. If not, only its nodes may be read, unless a neighbour is the editor's. */
static inline bool lm_editor_owns(lm_editor *editor, lm_index t)
{
    if (editor->part == LM_WHOLE)
        return true;
    const lm_node *nodes = editor->mesh->nodes;
    const lm_index *n = editor->mesh->tets[t].node;
    int part = editor->part;
    if (n[0] != LM_NONE && !((nodes[n[0]].part ^ part) | (nodes[n[1]].part ^ part) | (nodes[n[2]].part ^ part) |
                             (nodes[n[3]].part ^ part)))
        return true;
    editor->blocked = true;
    return false;
}

static inline uint32_t lm_editor_roll(lm_editor *editor)
{
    editor->dice = editor->dice * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(editor->dice >> 33);
}

static inline void lm_editor_touch(lm_editor *editor, lm_index t)
{
    lm_tet *tet = &editor->mesh->tets[t];
    if (editor->tracking && !tet->queued && tet->region != LM_NO_REGION)
        tet->queued = LM_ADD(editor, editor->changed, t);
}

/* Takes over uninitialised tet slots as spares. */
void lm_editor_adopt(lm_editor *editor, size_t first, size_t count);

/* Makes sure of `count` spare tets. This and the next may move the mesh's arrays. */
bool lm_editor_stock(lm_editor *editor, size_t count);

/* A free node that is not yet in the mesh, or LM_NONE. */
lm_index lm_editor_new_node(lm_editor *editor, lm_vec place, double size);
void lm_editor_drop_node(lm_editor *editor, lm_index node);

#endif
