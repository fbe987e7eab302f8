/* Copies the rock out of the tet structure, and says where the input's triangles and segments are in it. */
#include "mesher/crack/crack.h"
#include "mesher/driver/mesh.h"
#include "mesher/surface/turning.h"

#include <string.h>

/* Tets are copied in this many blocks at once, fewer when there are many regions to count them by. */
enum { BLOCKS = 16, MOST_COUNTERS = 1 << 16 };

/* A piece as one of its sides sees it. */
typedef struct {
    lm_index tet;       /* LM_NONE when that side is not rock */
    lm_index number;    /* the tet's in the result */
    uint8_t corners[3]; /* the tet's, at each node of the piece */
} piece_side;

typedef struct {
    lm_work *work;
    piece_side (*sides)[2];
    lm_index *next_piece; /* chains the pieces of a split wall, from the one with the wall's number */
    lm_table wire_tets;   /* a tet of rock on each wire */
    lm_index first_copy;
    lm_indices originals;
    lm_index *node_numbers;
    size_t block_count, *places; /* for each block and region, where its next tet goes */
    bool *reversed;
} harvest;

static size_t block_start(const harvest *h, size_t block)
{
    return h->work->tets.tet_count * block / h->block_count;
}

/* ---- Counting ---- */

static void count_block(harvest *h, size_t block)
{
    const lm_tets *tets = &h->work->tets;
    size_t *counts = h->places + block * h->work->mesh->region_count;
    for (size_t t = block_start(h, block), end = block_start(h, block + 1); t < end; t++) {
        const lm_tet *tet = &tets->tets[t];
        if (!lm_tet_is_rock(tet))
            continue;
        for (unsigned walls = tet->walls; walls; walls &= walls - 1) {
            lm_index nodes[3], piece = lm_piece_on(tets, tet, __builtin_ctz(walls));
            const lm_index *own = tets->pieces.items[piece].node;
            lm_tet_face(tet, __builtin_ctz(walls), nodes);
            h->sides[piece][lm_same_turn(nodes, own)] =
                (piece_side){(lm_index)t,
                             (lm_index)counts[tet->region],
                             {lm_tet_corner(tet, own[0]), lm_tet_corner(tet, own[1]), lm_tet_corner(tet, own[2])}};
        }
        counts[tet->region]++;
    }
}

static size_t block_of(const harvest *h, lm_index t)
{
    return ((t + (size_t)1) * h->block_count - 1) / h->work->tets.tet_count;
}

static lm_status count_tets(harvest *h, lm_job *job)
{
    const lm_tets *tets = &h->work->tets;
    lm_mesh *mesh = h->work->mesh;
    mesh->region_count = h->work->model->complex.region_count;
    h->block_count = BLOCKS * mesh->region_count > MOST_COUNTERS ? 1 : BLOCKS;
    LM_TRY(LM_NEW_ZEROS(h->places, h->block_count * mesh->region_count, job));
    LM_TRY(LM_NEW_ZEROS(mesh->region_counts, mesh->region_count, job));
    LM_TRY(LM_NEW(h->sides, tets->pieces.count, job));
    memset(h->sides, 0xff, tets->pieces.count * sizeof *h->sides);
#pragma omp parallel for schedule(dynamic) num_threads(lm_job_threads(job)) if (tets->tet_count > 50000)
    for (size_t block = 0; block < h->block_count; block++)
        count_block(h, block);
    for (size_t region = 0; region < mesh->region_count; region++)
        for (size_t block = 0; block < h->block_count; block++) {
            size_t *place = &h->places[block * mesh->region_count + region], count = *place;
            *place = mesh->tet_count;
            mesh->tet_count += count;
            mesh->region_counts[region] += count;
        }
    for (size_t k = 0; k < 2 * tets->pieces.count; k++) {
        piece_side *side = &h->sides[k / 2][k % 2];
        if (side->tet != LM_NONE)
            side->number +=
                (lm_index)h->places[block_of(h, side->tet) * mesh->region_count + tets->tets[side->tet].region];
    }
    return LM_OK;
}

/* ---- Nodes and tets ---- */

static lm_index original_of(const harvest *h, lm_index node)
{
    return node < h->first_copy ? node : h->originals.items[node - h->first_copy];
}

/* A node is in the rock if its own tet is, or if it is on a wall of the rock. */
static lm_status number_nodes(harvest *h, lm_job *job)
{
    const lm_tets *tets = &h->work->tets;
    lm_mesh *mesh = h->work->mesh;
    LM_TRY(LM_NEW_ZEROS(h->node_numbers, tets->node_count, job));
#pragma omp parallel for schedule(static) num_threads(lm_job_threads(job)) if (tets->node_count > 20000)
    for (size_t node = 0; node < tets->node_count; node++)
        h->node_numbers[node] = tets->nodes[node].tet != LM_NONE && lm_tet_is_rock(&tets->tets[tets->nodes[node].tet]);
    for (size_t k = 0; k < 2 * tets->pieces.count; k++)
        for (int j = 0; j < 4 && h->sides[k / 2][k % 2].tet != LM_NONE; j++)
            h->node_numbers[tets->tets[h->sides[k / 2][k % 2].tet].node[j]] = 1;
    for (size_t node = 0; node < tets->node_count; node++)
        h->node_numbers[node] = h->node_numbers[node] ? (lm_index)mesh->node_count++ : LM_NONE;
    return LM_OK;
}

static lm_status copy_nodes_and_tets(harvest *h, lm_job *job)
{
    const lm_tets *tets = &h->work->tets;
    lm_mesh *mesh = h->work->mesh;
    LM_TRY(LM_NEW(mesh->xyz, mesh->node_count, job));
    LM_TRY(LM_NEW(mesh->node_vertices, mesh->node_count, job));
    LM_TRY(LM_NEW(mesh->tets, mesh->tet_count, job));
#pragma omp parallel for schedule(dynamic) num_threads(lm_job_threads(job)) if (tets->tet_count > 50000)
    for (size_t block = 0; block < h->block_count; block++) {
        size_t *places = h->places + block * mesh->region_count;
        for (size_t t = block_start(h, block), end = block_start(h, block + 1); t < end; t++)
            if (lm_tet_is_rock(&tets->tets[t])) {
                lm_index *to = mesh->tets[places[tets->tets[t].region]++];
                for (int k = 0; k < 4; k++)
                    to[k] = h->node_numbers[tets->tets[t].node[k]];
            }
        size_t end = tets->node_count * (block + 1) / h->block_count;
        for (size_t node = tets->node_count * block / h->block_count; node < end; node++) {
            lm_index number = h->node_numbers[node], point = original_of(h, (lm_index)node);
            if (number == LM_NONE)
                continue;
            memcpy(mesh->xyz[number], tets->nodes[node].xyz, sizeof *mesh->xyz);
            mesh->node_vertices[number] = point < tets->frame ? h->work->model->point_vertices.items[point] : LM_NONE;
        }
    }
    return LM_OK;
}

/* ---- Faces and edges ---- */

static int64_t vertex_at(const lm_model *model, lm_index triangle, lm_index point)
{
    for (int k = 0; k < 3; k++)
        if (model->vertex_points[model->triangles.items[triangle][k]] == point)
            return model->triangles.items[triangle][k];
    return -1;
}

static lm_status add_face(harvest *h, lm_index object, lm_index triangle, lm_index piece, lm_job *job)
{
    const lm_model *model = h->work->model;
    const lm_tets *tets = &h->work->tets;
    const piece_side *sides = h->sides[piece];
    if (sides[0].tet == LM_NONE && sides[1].tet == LM_NONE)
        return LM_OK;
    lm_index points[3];
    for (int k = 0; k < 3; k++)
        points[k] = model->vertex_points[model->triangles.items[triangle][k]];
    int turned =
        lm_same_turn(points, model->complex.walls.items[tets->pieces.items[piece].wall]) == h->reversed[triangle];
    lm_face face = {.triangle = triangle, .object = object};
    for (int k = 0; k < 3; k++) {
        int corner = turned ? (3 - k) % 3 : k;
        face.vertices[k] = vertex_at(model, triangle, tets->pieces.items[piece].node[corner]);
        for (int side = 0; side < 2; side++) {
            const piece_side *own = &sides[side ^ turned],
                             *seen = own->tet != LM_NONE ? own : &sides[side ^ turned ^ 1];
            face.tets[side] = own->tet != LM_NONE ? (int64_t)own->number : -1;
            face.nodes[side][k] = h->work->mesh->tets[seen->number][seen->corners[corner]];
        }
    }
    return LM_PUSH(h->work->mesh->faces, face, job);
}

static lm_status chain_pieces(harvest *h, lm_job *job)
{
    const lm_tets *tets = &h->work->tets;
    LM_TRY(LM_NEW(h->next_piece, tets->pieces.count, job));
    lm_fill_none(h->next_piece, tets->pieces.count);
    for (size_t piece = h->work->model->complex.walls.count; piece < tets->pieces.count; piece++) {
        lm_index wall = tets->pieces.items[piece].wall;
        h->next_piece[piece] = h->next_piece[wall];
        h->next_piece[wall] = (lm_index)piece;
    }
    return LM_OK;
}

static lm_status list_faces(harvest *h, lm_job *job)
{
    const lm_model *model = h->work->model;
    LM_TRY(chain_pieces(h, job));
    LM_TRY(LM_NEW_ZEROS(h->reversed, model->triangles.count, job));
    LM_TRY(LM_RESERVE(h->work->mesh->faces, model->triangles.count, job));
    for (lm_index k = 0; k < model->objects.count; k++) {
        const lm_object *object = &model->objects.items[k];
        if (object->kind != LM_SURFACE)
            continue;
        LM_TRY(lm_turn_surface(model, k, h->work->cracks[k], h->reversed, job));
        for (size_t t = object->first_cell; t < object->first_cell + object->cell_count; t++)
            for (lm_index piece = model->triangle_walls[t]; piece != LM_NONE; piece = h->next_piece[piece])
                LM_TRY(add_face(h, k, (lm_index)t, piece, job));
    }
    return LM_OK;
}

static lm_status find_tets_on_wires(harvest *h, lm_job *job)
{
    const lm_tets *tets = &h->work->tets;
    for (lm_index t = 0; tets->wires.count > 0 && t < tets->tet_count; t++)
        for (int edge = 0; edge < 6 && lm_tet_is_rock(&tets->tets[t]); edge++) {
            lm_index a = tets->tets[t].node[LM_EDGE[edge][0]], b = tets->tets[t].node[LM_EDGE[edge][1]];
            if (lm_is_wire(tets, a, b))
                LM_TRY(lm_table_put(&h->wire_tets, lm_edge_key(a, b), t, job));
        }
    return LM_OK;
}

/* Until the cracks are open, an edge holds a tet of rock and the corners that it joins there. */
static lm_status find_edges(harvest *h, lm_job *job)
{
    const lm_model *model = h->work->model;
    LM_TRY(find_tets_on_wires(h, job));
    for (size_t wire = 0; wire < model->complex.wires.count; wire++) {
        const lm_index *ends = model->complex.wires.items[wire];
        int64_t t = lm_table_get(&h->wire_tets, lm_edge_key(ends[0], ends[1]));
        if (t == LM_NONE)
            continue;
        const lm_tet *tet = &h->work->tets.tets[t];
        lm_index segment = model->wire_segments.items[wire];
        lm_edge edge = {segment,
                        lm_vertex_object(model, model->segments.items[segment][0]),
                        {4 * t + lm_tet_corner(tet, ends[0]), 4 * t + lm_tet_corner(tet, ends[1])}};
        LM_TRY(LM_PUSH(h->work->mesh->edges, edge, job));
    }
    return LM_OK;
}

static void number_edges(harvest *h)
{
    for (size_t k = 0; k < 2 * h->work->mesh->edges.count; k++) {
        int64_t *node = &h->work->mesh->edges.items[k / 2].nodes[k % 2];
        *node = h->node_numbers[h->work->tets.tets[*node / 4].node[*node % 4]];
    }
}

static lm_status gather(harvest *h, lm_job *job)
{
    LM_TRY(count_tets(h, job));
    LM_TRY(find_edges(h, job));
    h->first_copy = (lm_index)h->work->tets.node_count;
    if (h->work->cracked)
        LM_TRY(lm_open_cracks(h->work->crew.whole, h->work->cracked, &h->originals, job));
    LM_TRY(number_nodes(h, job));
    LM_TRY(copy_nodes_and_tets(h, job));
    number_edges(h);
    return list_faces(h, job);
}

lm_status lm_harvest(lm_work *work, lm_job *job)
{
    harvest h = {.work = work};
    lm_status status = gather(&h, job);
    free(h.sides);
    free(h.next_piece);
    lm_table_release(&h.wire_tets);
    free(h.originals.items);
    free(h.node_numbers);
    free(h.places);
    free(h.reversed);
    return status;
}
