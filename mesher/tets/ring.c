#include "mesher/tets/ring.h"

/* For an edge from corner i to corner j, the corner that follows them in positive order. */
static const uint8_t THIRD[4][4] = {{0, 2, 3, 1}, {3, 0, 0, 2}, {1, 3, 0, 0}, {2, 0, 1, 0}};

bool lm_ring_gather(lm_editor *editor, lm_index t, lm_index a, lm_index b, int most, lm_ring *ring)
{
    const lm_tet *tets = editor->mesh->tets;
    if (lm_is_wire(editor->mesh, a, b))
        return false;
    int i = lm_tet_corner(&tets[t], a), j = lm_tet_corner(&tets[t], b), exit = THIRD[i][j];
    ring->a = a;
    ring->b = b;
    ring->nodes[0] = tets[t].node[exit];
    ring->nodes[1] = tets[t].node[i ^ j ^ exit];
    for (ring->count = 1;; ring->count++) {
        if (lm_tet_has_wall(&tets[t], exit) || !lm_editor_owns(editor, t))
            return false;
        ring->tets[ring->count - 1] = t;
        lm_index next = tets[t].next[exit];
        t = next / 4;
        if (t == ring->tets[0])
            return true;
        if (ring->count == most)
            return false;
        ring->nodes[ring->count + 1] = tets[t].node[next % 4];
        exit = lm_tet_corner(&tets[t], ring->nodes[ring->count]);
    }
}

enum { UNSOLVED = -1, IMPOSSIBLE = -2 }; /* as lm_index, both lie above any corner */

typedef struct {
    int count;
    lm_triangle_fn *judge;
    void *context;
    lm_index *choices; /* for the part from corner i to corner k, at i * count + k: the third corner on that base */
    double *worths;    /* likewise, two numbers each */
} polygon;

/* Works from the top down, since most attempts fail on the first base and so cost only a row of the table. */
static bool add_best(polygon *p, int i, int k, lm_worth *sum)
{
    if (k == i + 1)
        return true;
    size_t at = (size_t)i * p->count + k;
    double *best = &p->worths[2 * at];
    if (p->choices[at] == (lm_index)UNSOLVED) {
        p->choices[at] = (lm_index)IMPOSSIBLE;
        for (int j = i + 1; j < k; j++) {
            lm_worth w;
            if (!p->judge(p->context, i, j, k, &w) || !add_best(p, i, j, &w) || !add_best(p, j, k, &w))
                continue;
            if (p->choices[at] == (lm_index)IMPOSSIBLE || w.cost < best[0] ||
                (w.cost == best[0] && w.quality > best[1])) {
                p->choices[at] = (lm_index)j;
                best[0] = w.cost;
                best[1] = w.quality;
            }
        }
    }
    if (p->choices[at] == (lm_index)IMPOSSIBLE)
        return false;
    *sum = (lm_worth){sum->cost + best[0], lm_min(sum->quality, best[1])};
    return true;
}

static lm_quad *list_tets(const polygon *p, int i, int k, const lm_index *nodes, const lm_index poles[2], lm_quad *out)
{
    if (k == i + 1)
        return out;
    int j = (int)p->choices[(size_t)i * p->count + k];
    *out++ = (lm_quad){{nodes[j], nodes[i], nodes[k], poles[0]}};
    *out++ = (lm_quad){{nodes[i], nodes[j], nodes[k], poles[1]}};
    return list_tets(p, j, k, nodes, poles, list_tets(p, i, j, nodes, poles, out));
}

bool lm_plan_polygon(lm_editor *editor, const lm_index *nodes, int count, lm_index below, lm_index above,
                     lm_triangle_fn *judge, void *context, lm_worth *worth)
{
    size_t cells = (size_t)count * count;
    if (!LM_ROOM(editor, editor->scratch, cells) || !LM_ROOM(editor, editor->numbers, 2 * cells) ||
        !LM_ROOM(editor, editor->quads, 2 * (size_t)count))
        return false;
    polygon p = {count, judge, context, editor->scratch.items, editor->numbers.items};
    lm_fill_none(p.choices, cells);
    *worth = (lm_worth){0, INFINITY};
    if (!add_best(&p, 0, count - 1, worth))
        return false;
    list_tets(&p, 0, count - 1, nodes, (lm_index[]){below, above}, editor->quads.items);
    editor->quads.count = 2 * (size_t)count - 4;
    return true;
}

bool lm_replace_tets(lm_editor *editor, const lm_index *tets, int count)
{
    lm_cavity_clear(editor);
    for (int k = 0; k < count; k++)
        if (!lm_cavity_add(editor, tets[k]))
            return false;
    return lm_cavity_bound(editor) && lm_cavity_refill(editor);
}
