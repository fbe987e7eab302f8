/* Lowers the energy of the mesh as a whole, by smoothing and flipping in turn. */
#include "mesher/improve/improve.h"
#include "mesher/improve/moves.h"
#include "mesher/tets/order.h"

/* Energies. The lattice's tets have 1.17.  */
#define TYPICAL 1.5
#define ROUGH 1.7
#define WORTH_FLIPPING 3.3
#define POOR 8.0

/* Shares of a star's energy: less than the first is not worth a move, and more than the second is worth another step.
 */
#define LEAST_GAIN 0.002
#define LARGE_GAIN 0.3

enum { MOST_RING = 5 };

/* In a larger mesh it pays to visit neighbours one after another. */
enum { CACHED_TETS = 100000 };

static void smooth_node(lm_editor *editor, lm_index node, const void *context)
{
    (void)context;
    lm_star star;
    if (!lm_cavity_of_ball(editor, node) || !lm_star_of_ball(&star, editor, node))
        return;
    lm_vec place = star.origin;
    double gain = lm_star_relax(&star, &place, POOR);
    if (gain > LARGE_GAIN)
        lm_star_relax(&star, &place, POOR);
    if (gain > LEAST_GAIN)
        lm_move_node(editor, node, place);
}

/* ---- Flips ---- */

/* What a tet adds to the sum that flips lower. */
static inline double cost_of(double energy)
{
    return (energy <= POOR ? energy : POOR * (1 + log(energy / POOR))) - TYPICAL;
}

typedef struct {
    const lm_tets *mesh;
    const lm_ring *ring;
    double ceiling;
} removal;

static bool judge_triangle(void *context, int i, int j, int k, lm_worth *worth)
{
    const removal *r = context;
    const lm_index *n = r->ring->nodes;
    double above = lm_energy_of(r->mesh, (lm_index[]){n[i], n[j], n[k], r->ring->b});
    if (above >= r->ceiling)
        return false;
    double below = lm_energy_of(r->mesh, (lm_index[]){n[j], n[i], n[k], r->ring->a});
    *worth = (lm_worth){cost_of(above) + cost_of(below), 0};
    return below < r->ceiling;
}

static bool remove_edge(lm_editor *editor, lm_index t, int edge, double energy)
{
    const lm_tets *mesh = editor->mesh;
    const lm_index *n = mesh->tets[t].node;
    lm_ring ring;
    lm_worth worth;
    if (!lm_ring_gather(editor, t, n[LM_EDGE[edge][0]], n[LM_EDGE[edge][1]], MOST_RING, &ring) ||
        !lm_plan_polygon(editor, ring.nodes, ring.count, ring.a, ring.b, judge_triangle,
                         &(removal){mesh, &ring, energy}, &worth))
        return false;
    double cost = cost_of(energy);
    for (int k = 1; k < ring.count; k++)
        cost += cost_of(lm_energy_of(mesh, mesh->tets[ring.tets[k]].node));
    return worth.cost < cost && lm_replace_tets(editor, ring.tets, ring.count);
}

static bool flip_face(lm_editor *editor, lm_index t, int face, double energy)
{
    const lm_tets *mesh = editor->mesh;
    const lm_tet *tet = &mesh->tets[t];
    if (lm_tet_has_wall(tet, face) || !lm_editor_owns(editor, tet->next[face] / 4) ||
        !LM_ROOM(editor, editor->quads, 3))
        return false;
    const lm_tet *other = &mesh->tets[tet->next[face] / 4];
    lm_index n[3];
    lm_tet_face(tet, face, n);
    double cost = 0;
    for (int k = 0; k < 3; k++) {
        editor->quads.items[k] = (lm_quad){{other->node[tet->next[face] % 4], tet->node[face], n[k], n[(k + 1) % 3]}};
        double made = lm_energy_of(mesh, editor->quads.items[k].node);
        if (made >= energy)
            return false;
        cost += cost_of(made);
    }
    editor->quads.count = 3;
    return cost < cost_of(energy) + cost_of(lm_energy_of(mesh, other->node)) &&
           lm_replace_tets(editor, (lm_index[]){t, tet->next[face] / 4}, 2);
}

static bool is_worth_flipping(const lm_tets *mesh, const lm_tet *tet)
{
    return lm_energy_of(mesh, tet->node) > WORTH_FLIPPING;
}

/* An edge with few tets round it, the only kind that a flip helps, has wide angles. */
static bool is_obtuse_at(const lm_tets *mesh, const lm_tet *tet, int edge)
{
    const uint8_t *corners = LM_EDGE[edge];
    const double *a = lm_xyz(mesh, tet->node[corners[0]]), *b = lm_xyz(mesh, tet->node[corners[1]]);
    return lm_dot(lm_normal(a, b, lm_xyz(mesh, tet->node[corners[2]])),
                  lm_normal(a, b, lm_xyz(mesh, tet->node[corners[3]]))) <= 0;
}

static void flip_tet(lm_editor *editor, lm_index t, const void *context)
{
    (void)context;
    const lm_tet *tet = &editor->mesh->tets[t];
    double energy = lm_tet_is_rock(tet) ? lm_energy_of(editor->mesh, tet->node) : 0;
    if (energy < WORTH_FLIPPING)
        return;
    for (int edge = 0; edge < 6; edge++)
        if (is_obtuse_at(editor->mesh, tet, edge) && remove_edge(editor, t, edge, energy))
            return;
    for (int face = 0; face < 4; face++)
        if (flip_face(editor, t, face, energy))
            return;
}

/* ---- Passes ---- */

lm_status lm_list_free_nodes(lm_tets *mesh, const lm_indices *tets, lm_indices *nodes, lm_job *job)
{
    nodes->count = 0;
    for (size_t k = 0; k < tets->count; k++) {
        LM_TRY(LM_RESERVE(*nodes, nodes->count + 4, job));
        for (int j = 0; j < 4; j++) {
            lm_index node = mesh->tets[tets->items[k]].node[j];
            bool fresh = !(mesh->nodes[node].flags & (LM_FIXED | LM_LISTED));
            nodes->items[nodes->count] = node;
            nodes->count += fresh;
            mesh->nodes[node].flags |= fresh * LM_LISTED;
        }
    }
    for (size_t k = 0; k < nodes->count; k++)
        mesh->nodes[nodes->items[k]].flags &= ~LM_LISTED;
    return mesh->tet_count > CACHED_TETS ? lm_sort_by_place(mesh, nodes, job) : LM_OK;
}

bool lm_is_rough(const lm_tets *mesh, const lm_tet *tet)
{
    return lm_energy_of(mesh, tet->node) > ROUGH;
}

static bool is_poor(const lm_tets *mesh, const lm_tet *tet)
{
    return lm_energy_of(mesh, tet->node) > POOR;
}

/* Flips and smooths round the tets that pass the test. The list gains the tets that change, and keeps the rough. */
static lm_status polish(lm_crew *crew, lm_tet_fn *test, lm_indices *tets, lm_indices *items, lm_indices *nodes,
                        lm_job *job)
{
    lm_tets *mesh = crew->whole->mesh;
    lm_task smooth = {"smoothing", LM_EACH_NODE, smooth_node, NULL, .effort = 1.5};
    lm_task flip = {"flipping", LM_EACH_TET, flip_tet, NULL, .new_tets = 0.02, .effort = 1};
    for (size_t k = 0; k < tets->count; k++)
        lm_editor_touch(crew->whole, tets->items[k]);
    LM_TRY(lm_select_tets(mesh, tets, test ? test : is_worth_flipping, items, job));
    LM_TRY(lm_list_free_nodes(mesh, test ? items : tets, nodes, job));
    LM_TRY(lm_sweep(crew, &flip, items->items, items->count, job));
    LM_TRY(lm_sweep(crew, &smooth, nodes->items, nodes->count, job));
    lm_crew_take_changed(crew, tets);
    return items->count + nodes->count == 0 ? LM_OK : lm_select_tets(mesh, tets, lm_is_rough, tets, job);
}

lm_status lm_polish(lm_crew *crew, const lm_ambition *ambition, lm_indices *tets, lm_job *job)
{
    lm_indices items = {0}, nodes = {0};
    lm_status status = LM_OK;
    for (int pass = 0; pass < ambition->passes + ambition->later_passes && status == LM_OK; pass++) {
        status = polish(crew, pass < ambition->passes ? NULL : is_poor, tets, &items, &nodes, job);
        if (pass >= ambition->passes && items.count < tets->count / 100)
            break;
    }
    free(items.items);
    free(nodes.items);
    return status;
}
