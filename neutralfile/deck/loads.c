#include "neutralfile/deck/loads.h"

#include "neutralfile/deck/element.h"

static void add_force(double *forces, size_t node, double share, const double force[3])
{
    for (int axis = 0; axis < 3; axis++)
        forces[3 * node + axis] += share * force[axis];
}

/* On a face of six nodes the corners' shape functions integrate to zero, so the mid-edge nodes take it all. */
void lm_deck_add_face_load(const lm_deck *deck, const lm_face_load *load, double *forces)
{
    double area = lm_length(lm_face_area(deck, load->tet, load->face));
    const int *loaded = lm_face_nodes[load->face] + (deck->tet_size == 10 ? 3 : 0);
    for (int k = 0; k < 3; k++)
        add_force(forces, lm_deck_tet(deck, load->tet)[loaded[k]], area / 3, load->traction);
}

void lm_deck_add_surface_loads(const lm_deck *deck, double *forces)
{
    for (size_t node = 0; deck->forces && node < deck->nodes.count; node++)
        add_force(forces, node, 1, deck->forces + 3 * node);
    for (size_t i = 0; i < deck->face_loads.count; i++)
        lm_deck_add_face_load(deck, &deck->face_loads.items[i], forces);
}

void lm_deck_add_all_loads(const lm_deck *deck, double *forces)
{
    lm_deck_add_surface_loads(deck, forces);
    for (size_t t = 0; deck->body_forces && t < deck->elements.count; t++) {
        lm_gauss_point points[4];
        int count = lm_tet_gauss_points(deck, t, points);
        for (int p = 0; p < count; p++)
            for (int a = 0; a < deck->tet_size; a++)
                add_force(forces, lm_deck_tet(deck, t)[a], points[p].volume * points[p].value[a],
                          deck->body_forces + 3 * t);
    }
}

void lm_deck_lump_to_corners(const lm_deck *deck, double *forces)
{
    for (size_t t = 0; deck->tet_size == 10 && t < deck->elements.count; t++) {
        const lm_index *nodes = lm_deck_tet(deck, t);
        for (int edge = 0; edge < 6; edge++) {
            double *force = forces + 3 * (size_t)nodes[4 + edge];
            for (int end = 0; end < 2; end++)
                add_force(forces, nodes[lm_edge_corners[edge][end]], 0.5, force);
            force[0] = force[1] = force[2] = 0;
        }
    }
}
