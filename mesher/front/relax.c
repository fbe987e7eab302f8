/* Smooths the front's mesh and remeshes round its bad tets. Either happens only where it lowers the energy. */
#include "mesher/base/tune.h"
#include "mesher/front/engine.h"
#include "mesher/improve/quality.h"
#include "mesher/tets/cavity.h"

enum { PASSES = 5, MOST_CAVITY = 40 };

/* A node moves this share of the way to the middle of its neighbours. */
#define RELAXATION TUNE(FPHI, 0.5)

/* Energy is the square of the method's measure, rms edge^3 / volume, relative to a regular tet's. */
#define BAD_ENERGY TUNE(FBAD, 900.0)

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
        (lm_cavity_losses(editor, LM_NONE) & ~(unsigned)LM_LOSES_FREE_NODE))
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

static lm_status list_free_nodes(const lm_tets *mesh, lm_indices *nodes, lm_job *job)
{
    nodes->count = 0;
    for (lm_index node = 0; node < mesh->node_count; node++)
        if (mesh->nodes[node].tet != LM_NONE && !(mesh->nodes[node].flags & LM_FIXED))
            LM_TRY(LM_PUSH(*nodes, node, job));
    return LM_OK;
}

static lm_status relax(lm_crew *crew, lm_indices *items, lm_job *job)
{
    const lm_tets *mesh = crew->whole->mesh;
    lm_task smooth = {"smoothing", LM_EACH_NODE, smooth_node, NULL, .effort = 0.7};
    lm_task remesh = {"remeshing", LM_EACH_TET, remesh_tet, NULL, .new_tets = 0.01, .new_nodes = 0.002, .effort = 0.03};
    for (int pass = 0; pass < TUNE(FPASSES, PASSES); pass++) {
        LM_TRY(list_free_nodes(mesh, items, job));
        LM_TRY(lm_sweep(crew, &smooth, items->items, items->count, job));
        LM_TRY(lm_list_rock(mesh, items, job));
        LM_TRY(lm_sweep(crew, &remesh, items->items, items->count, job));
    }
    return LM_OK;
}

lm_status lm_relax_front_mesh(lm_crew *crew, lm_job *job)
{
    lm_indices items = {0};
    lm_status status = relax(crew, &items, job);
    free(items.items);
    return status;
}
