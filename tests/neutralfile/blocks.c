/* Structured solids, whose every node and face a test can predict. */
#include "plugin/objects/arrays.h"
#include "plugin/objects/names.h"
#include "tests/neutralfile/fixtures.h"

static lm_index grid_node(const block *shape, const int at[3])
{
    return (lm_index)(at[0] + (shape->cells[0] + 1) * (at[1] + (shape->cells[1] + 1) * at[2]));
}

static size_t layer_nodes(const block *shape)
{
    return (size_t)(shape->cells[0] + 1) * (shape->cells[1] + 1);
}

static void place_nodes(lm_msolid *solid, const block *shape)
{
    for (size_t node = 0; node < solid->node_count; node++) {
        size_t rest = node;
        for (int axis = 0; axis < 3; axis++) {
            size_t count = shape->cells[axis] + 1;
            solid->xyz[3 * node + axis] = shape->size[axis] * (double)(rest % count) / shape->cells[axis];
            rest /= count;
        }
        if (shape->warp)
            shape->warp(solid->xyz + 3 * node);
    }
}

/* Kuhn's tets: each walks from a cell's lowest corner to its highest, along the axes in one order. */
static void fill_cells(lm_msolid *solid, const block *shape)
{
    static const int walks[6][3] = {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {1, 0, 2}, {0, 2, 1}, {2, 1, 0}};
    for (int t = 0; t < (int)solid->tet_count; t++) {
        int cell = t / 6, nx = shape->cells[0], ny = shape->cells[1];
        int at[3] = {cell % nx, cell / nx % ny, cell / nx / ny};
        for (int c = 0; c < 4; c++) {
            solid->tets[4 * t + (t % 6 >= 3 && c < 2 ? 1 - c : c)] = grid_node(shape, at);
            if (c < 3)
                at[walks[t % 6][c]]++;
        }
    }
}

static void add_horizon(bench *b, const block *shape, const char *name)
{
    static const int corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    int nx = shape->cells[0], count = 2 * nx * shape->cells[1];
    lm_face_set *set;
    assert_ok(b, lm_msolid_add_face_set(&b->solid, name, count, &set, b->job));
    for (int i = 0; i < 3 * count; i++) {
        int at[3] = {i / 6 % nx + corners[i % 6][0], i / 6 / nx + corners[i % 6][1], shape->upper_from};
        set->nodes[i] = grid_node(shape, at);
    }
}

/* Gives the upper side its own node in place of `node`. */
static void split_node(lm_msolid *solid, lm_index node)
{
    lm_index copy = (lm_index)solid->node_count++;
    lm_crack *crack = &solid->cracks.items[0];
    lm_face_set *plus = &solid->face_sets.items[1];
    memcpy(solid->xyz + 3 * (size_t)copy, solid->xyz + 3 * (size_t)node, 3 * sizeof(double));
    crack->pairs[2 * crack->pair_count] = node;
    crack->pairs[2 * crack->pair_count++ + 1] = copy;
    for (size_t i = 4 * solid->regions.items[1].first_tet; i < 4 * solid->tet_count; i++)
        solid->tets[i] = solid->tets[i] == node ? copy : solid->tets[i];
    for (size_t i = 0; i < 3 * plus->count; i++)
        plus->nodes[i] = plus->nodes[i] == node ? copy : plus->nodes[i];
}

static void open_crack(bench *b, const block *shape)
{
    lm_msolid *solid = &b->solid;
    add_horizon(b, shape, "horizon_minus");
    add_horizon(b, shape, "horizon_plus");
    assert_ok(b, LM_PUSH(solid->cracks, ((lm_crack){.sides = {0, 1}}), b->job));
    assert_ok(b, lm_name_set(&solid->cracks.items[0].name, "horizon", b->job));
    assert_ok(b, LM_NEW(solid->cracks.items[0].pairs, 2 * layer_nodes(shape), b->job));
    for (size_t i = 0; i < layer_nodes(shape); i++) {
        size_t node = shape->upper_from * layer_nodes(shape) + i;
        if (hypot(solid->xyz[3 * node], solid->xyz[3 * node + 1]) < shape->crack_radius)
            split_node(solid, (lm_index)node);
    }
}

void make_block(bench *b, block shape)
{
    lm_msolid *solid = &b->solid;
    size_t layer_tets = 6 * (size_t)shape.cells[0] * shape.cells[1];
    lm_msolid_release(solid);
    solid->node_count = layer_nodes(&shape) * (shape.cells[2] + 1);
    solid->tet_count = layer_tets * shape.cells[2];
    assert_ok(b, lm_name_set(&solid->name, "block", b->job));
    solid->xyz = lm_allocate(3 * (solid->node_count + layer_nodes(&shape)), sizeof(double));
    solid->tets = lm_allocate(4 * solid->tet_count, sizeof(lm_index));
    place_nodes(solid, &shape);
    fill_cells(solid, &shape);

    size_t lower = shape.upper_from ? layer_tets * shape.upper_from : solid->tet_count;
    assert_ok(b, lm_msolid_add_region(solid, "lower", lower, b->job));
    if (!shape.upper_from)
        return;
    assert_ok(b, lm_msolid_add_region(solid, "upper", solid->tet_count - lower, b->job));
    if (shape.crack_radius > 0)
        open_crack(b, &shape);
    else
        add_horizon(b, &shape, "horizon");
}

void make_cube(bench *b, int cells)
{
    make_block(b, (block){.cells = {cells, cells, cells}, .size = {5, 5, 5}});
}
