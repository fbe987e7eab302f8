/* Exhaustive retriangulation of a small cavity: the small polyhedron reconnection of Liu and Sun, with a cavity that
 * grows a node at a time as in Marot and Remacle's.
 *
 * The search puts a tet on an open face until none is open. It tests for no intersections: positive tets whose faces
 * all pair off, but for the cavity's own, cover it exactly once. Their total volume cuts off the false trails.
 */
#include "mesher/improve/moves.h"

#include <string.h>

enum { MOST_NODES = 16, MOST_TETS = 64, MOST_OPEN = 3 * MOST_TETS + 4 * MOST_NODES, MOST_STEPS = 600 };

typedef struct {
    uint8_t node[3]; /* places in the rim, the smallest first */
} face;

typedef struct {
    lm_editor *editor;
    double floor;
    int steps;
    uint16_t known[MOST_NODES][MOST_NODES], apexes[MOST_NODES][MOST_NODES][MOST_NODES]; /* those that beat the floor */
    uint16_t used[MOST_NODES][MOST_NODES]; /* a bit for each face that has a tet before it, or the outside */
} search;

static face make_face(int a, int b, int c)
{
    return a < b && a < c ? (face){{a, b, c}} : b < c ? (face){{b, c, a}} : (face){{c, a, b}};
}

static bool is_used(const search *s, face f)
{
    return s->used[f.node[0]][f.node[1]] >> f.node[2] & 1;
}

static void toggle(search *s, face f)
{
    s->used[f.node[0]][f.node[1]] ^= 1u << f.node[2];
}

/* The tet's face beside edge k of its base, turning so that the tet lies before it. */
static face side_face(face base, int k, int apex)
{
    return make_face(base.node[(k + 1) % 3], base.node[k], apex);
}

static face reversed(face f)
{
    return (face){{f.node[0], f.node[2], f.node[1]}};
}

static lm_quad quad_of(const search *s, face f, int apex)
{
    const lm_index *rim = s->editor->rim.items;
    return (lm_quad){{rim[f.node[0]], rim[f.node[1]], rim[f.node[2]], rim[apex]}};
}

static unsigned possible_apexes(search *s, face f)
{
    uint16_t *apexes = &s->apexes[f.node[0]][f.node[1]][f.node[2]];
    if (!(s->known[f.node[0]][f.node[1]] >> f.node[2] & 1)) {
        s->known[f.node[0]][f.node[1]] |= 1u << f.node[2];
        *apexes = 0;
        for (int apex = 0; apex < (int)s->editor->rim.count; apex++)
            *apexes |= (lm_quality_of(s->editor->mesh, quad_of(s, f, apex).node) > s->floor) << apex;
    }
    unsigned possible = *apexes;
    for (unsigned left = possible; left; left &= left - 1)
        for (int k = 0; k < 3; k++)
            if (is_used(s, side_face(f, k, __builtin_ctz(left))))
                possible &= ~(left & -left);
    return possible;
}

static void toggle_tet(search *s, face base, int apex)
{
    toggle(s, base);
    for (int k = 0; k < 3; k++)
        toggle(s, side_face(base, k, apex));
}

/* `faces` holds every face that has been open; those still open are the ones not used. The one with the fewest
 * choices goes first. */
static bool fill(search *s, face *faces, int count, double room)
{
    int tightest = -1;
    unsigned choices = 0;
    for (int k = 0; k < count && (tightest < 0 || choices); k++) {
        unsigned apexes = is_used(s, faces[k]) ? 0 : possible_apexes(s, faces[k]);
        if (!is_used(s, faces[k]) && (tightest < 0 || __builtin_popcount(apexes) < __builtin_popcount(choices))) {
            tightest = k;
            choices = apexes;
        }
    }
    if (tightest < 0)
        return true;
    lm_editor *editor = s->editor;
    for (; choices && editor->quads.count < MOST_TETS && s->steps++ < MOST_STEPS; choices &= choices - 1) {
        int apex = __builtin_ctz(choices);
        lm_quad quad = quad_of(s, faces[tightest], apex);
        double volume = lm_volume6(LM_PLACES4(editor->mesh, quad.node));
        if (volume > room)
            continue;
        for (int k = 0; k < 3; k++)
            faces[count + k] = reversed(side_face(faces[tightest], k, apex));
        editor->quads.items[editor->quads.count++] = quad;
        toggle_tet(s, faces[tightest], apex);
        if (fill(s, faces, count + 3, room - volume))
            return true;
        toggle_tet(s, faces[tightest], apex);
        editor->quads.count--;
    }
    return false;
}

static bool reconnect(lm_editor *editor, double floor)
{
    const lm_tets *mesh = editor->mesh;
    if (editor->facets.count > MOST_OPEN - 3 * MOST_TETS || !LM_ROOM(editor, editor->quads, MOST_TETS))
        return false;
    search s;
    s.editor = editor;
    s.floor = floor;
    s.steps = 0;
    memset(s.known, 0, sizeof s.known);
    memset(s.used, 0, sizeof s.used);
    face faces[MOST_OPEN];
    for (size_t k = 0; k < editor->facets.count; k++) {
        const lm_index *n = editor->facets.items[k].node;
        faces[k] = make_face(mesh->nodes[n[0]].local, mesh->nodes[n[1]].local, mesh->nodes[n[2]].local);
        toggle(&s, reversed(faces[k]));
    }
    double room = 0;
    for (size_t k = 0; k < editor->cavity.count; k++)
        room += 1.000001 * lm_volume6(LM_PLACES4(mesh, mesh->tets[editor->cavity.items[k]].node));
    editor->quads.count = 0;
    return fill(&s, faces, (int)editor->facets.count, room) && lm_cavity_refill(editor);
}

/* Adds the node that is behind the most facets, with the tets that join it to them. */
static bool add_node(lm_editor *editor)
{
    const lm_tet *tets = editor->mesh->tets;
    const lm_facet *facets = editor->facets.items;
    lm_index best = LM_NONE;
    size_t best_count = 0, count = editor->facets.count;
    for (size_t k = 0; k < count; k++) {
        if (facets[k].wall)
            continue;
        lm_index node = tets[facets[k].outer / 4].node[facets[k].outer % 4];
        size_t behind = 0;
        for (size_t j = k; j < count; j++)
            behind += !facets[j].wall && tets[facets[j].outer / 4].node[facets[j].outer % 4] == node;
        if (behind > best_count) {
            best_count = behind;
            best = node;
        }
    }
    for (size_t k = 0; k < count; k++)
        if (!facets[k].wall && tets[facets[k].outer / 4].node[facets[k].outer % 4] == best &&
            !lm_cavity_add(editor, facets[k].outer / 4))
            return false;
    return best != LM_NONE && lm_cavity_bound(editor);
}

bool lm_try_reconnection(lm_editor *editor, lm_index t, double floor)
{
    lm_cavity_clear(editor);
    if (!lm_cavity_add(editor, t) || !lm_cavity_bound(editor))
        return false;
    for (size_t next_try = 8; next_try <= MOST_NODES; next_try += 4) {
        while (editor->rim.count < next_try)
            if (editor->cavity.count > MOST_TETS || !add_node(editor) || lm_cavity_loses_constraints(editor, LM_NONE))
                return false;
        if (reconnect(editor, floor))
            return true;
    }
    return false;
}
