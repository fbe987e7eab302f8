/* Smooths the front's mesh and remeshes round its bad tets. Either happens only where it lowers the energy. */
#include "mesher/front/engine.h"
#include "mesher/improve/quality.h"
#include "mesher/tets/cavity.h"

enum { PASSES = 5, MOST_CAVITY = 40 };

/* A node moves this share of the way to the middle of its neighbours. */
#define RELAXATION 0.5

/* Energy is the square of the method's measure, rms edge^3 / volume, relative to a regular tet's. The method calls a
 * tet bad at 30 times that measure. Nodes are smoothed only round rough tets; the optimiser does better by the rest. */
#define BAD_ENERGY 900.0
#define ROUGH_ENERGY 10

static double cavity_energy(const lm_editor *editor)
{
    double sum = 0;
    for (size_t k = 0; k < editor->cavity.count; k++)
        sum += lm_energy_of(editor->mesh, editor->mesh->tets[editor->cavity.items[k]].node);
    return sum;
}

/* The mean of the centroids of the cavity's tets. */
static lm_vec cavity_middle(const lm_editor *editor)
{
    const lm_tets *mesh = editor->mesh;
    const double *origin = lm_xyz(mesh, mesh->tets[editor->cavity.items[0]].node[0]);
    lm_vec sum = {0, 0, 0};
    for (size_t k = 0; k < editor->cavity.count; k++)
        for (int j = 0; j < 4; j++)
            sum = lm_add(sum, lm_between(origin, lm_xyz(mesh, mesh->tets[editor->cavity.items[k]].node[j])));
    return lm_step(lm_load(origin), 0.25 / (double)editor->cavity.count, sum);
}

/* The node itself is a quarter of its ball's middle, so its neighbours' middle is 4/3 as far. */
static void smooth_node(lm_editor *editor, lm_index node, const void *context)
{
    (void)context;
    if (!lm_cavity_of_ball(editor, node))
        return;
    double *xyz = editor->mesh->nodes[node].xyz, before = cavity_energy(editor);
    lm_vec place = lm_load(xyz);
    lm_store(xyz, lm_step(place, RELAXATION * 4 / 3, lm_sub(cavity_middle(editor), place)));
    if (!(cavity_energy(editor) < before))
        lm_store(xyz, place);
}

typedef struct {
    const lm_tets *mesh;
    double place[3];
} viewpoint;

static double cone_energy(const viewpoint *from, const lm_index nodes[3])
{
    return lm_tet_energy(LM_PLACES3(from->mesh, nodes), from->place);
}

static bool is_seen_well(void *context, const lm_index nodes[3])
{
    return cone_energy(context, nodes) < BAD_ENERGY;
}

/* Replaces a bad tet and its neighbours with a cone from their middle, back-tracking until that sees all faces. */
static void remesh_tet(lm_editor *editor, lm_index t, const void *context)
{
    (void)context;
    const lm_tet tet = editor->mesh->tets[t];
    if (lm_energy_of(editor->mesh, tet.node) < BAD_ENERGY || !lm_cavity_add(editor, t))
        return;
    for (int face = 0; face < 4; face++)
        if (!lm_tet_has_wall(&tet, face) && !lm_cavity_add(editor, tet.next[face] / 4))
            return;
    lm_vec middle = cavity_middle(editor);
    viewpoint from = {editor->mesh, {middle.x, middle.y, middle.z}};
    if (!lm_cavity_grow(editor, LM_NONE, is_seen_well, &from, MOST_CAVITY) ||
        lm_cavity_loses_constraints(editor, LM_NONE))
        return;
    double energy = 0;
    for (size_t k = 0; k < editor->facets.count; k++)
        energy += cone_energy(&from, editor->facets.items[k].node);
    if (!(energy < cavity_energy(editor)))
        return;
    lm_index node = lm_editor_new_node(editor, middle, editor->mesh->sizes[tet.node[0]]);
    if (node != LM_NONE && !lm_cavity_cone(editor, node))
        lm_editor_drop_node(editor, node);
}

/* Keeps the rough tets in the list, and lists their free nodes. */
static lm_status sift(lm_tets *mesh, lm_indices *tets, lm_indices *nodes, lm_job *job)
{
    size_t kept = 0;
    nodes->count = 0;
    for (size_t k = 0; k < tets->count; k++) {
        const lm_tet *tet = &mesh->tets[tets->items[k]];
        if (!lm_tet_is_rock(tet) || lm_energy_of(mesh, tet->node) < ROUGH_ENERGY)
            continue;
        tets->items[kept++] = tets->items[k];
        for (int j = 0; j < 4; j++)
            if (!(mesh->nodes[tet->node[j]].flags & (LM_FIXED | LM_LISTED))) {
                LM_TRY(LM_PUSH(*nodes, tet->node[j], job));
                mesh->nodes[tet->node[j]].flags |= LM_LISTED;
            }
    }
    tets->count = kept;
    for (size_t k = 0; k < nodes->count; k++)
        mesh->nodes[nodes->items[k]].flags &= ~LM_LISTED;
    return LM_OK;
}

static lm_status relax(lm_crew *crew, lm_indices *tets, lm_indices *nodes, lm_job *job)
{
    lm_task smooth = {"smoothing", LM_EACH_NODE, smooth_node, NULL, .effort = 1.5};
    lm_task remesh = {"remeshing", LM_EACH_TET, remesh_tet, NULL, .new_tets = 0.1, .new_nodes = 0.02, .effort = 0.2};
    LM_TRY(lm_select_tets(crew->whole->mesh, NULL, NULL, tets, job));
    for (int pass = 0; pass < PASSES; pass++) {
        LM_TRY(sift(crew->whole->mesh, tets, nodes, job));
        LM_TRY(lm_sweep(crew, &smooth, nodes->items, nodes->count, job));
        LM_TRY(lm_sweep(crew, &remesh, tets->items, tets->count, job));
    }
    return LM_OK;
}

lm_status lm_relax_front_mesh(lm_crew *crew, lm_job *job)
{
    lm_indices tets = {0}, nodes = {0};
    lm_status status = relax(crew, &tets, &nodes, job);
    free(tets.items);
    free(nodes.items);
    return status;
}
