/* What the stages of remeshing share. A face of a tet is 4 * tet + the corner opposite, and a corner likewise. */
#ifndef LM_REMESH_SURGERY_H
#define LM_REMESH_SURGERY_H

#include "mesher/driver/mesh.h"
#include "mesher/remesh/remesh.h"

/* A node's marks. The six bits below these say beyond which sides of the insertions' box it lies. */
enum {
    LM_CORE = 64,      /* all its tets are removed */
    LM_IN_HOLLOW = 128 /* some are */
};

/* The mean length of a node's edges in the removed tets. */
typedef struct {
    lm_index node, tet_count;
    double size;
} lm_old_size;

/* A face of one or two removed tets, with the same nodes in both. */
typedef struct {
    lm_index faces[2]; /* the second may be LM_NONE */
    lm_index set;      /* the first kept set that has it, or LM_NONE */
} lm_old_face;

/* What lies on a wall of the hollow's model. Sides are those of the wall. */
typedef struct {
    lm_index old_faces[2], new_faces[2];
    bool cut; /* the tets on its sides are not joined through it */
} lm_seam;

typedef struct {
    const lm_remesh_request *request;
    lm_patch *patch;
    lm_job *job;
    LM_LIST(const double *) triangles; /* of all insertions */
    uint8_t *marks;                    /* for each old node */
    LM_LIST(lm_old_size) old_sizes;
    lm_table old_size_at; /* by its node */

    LM_LIST(lm_old_face) old_faces;
    lm_table old_face_at; /* by its nodes */
    lm_table lines;       /* the kept edges of removed tets, by their nodes */

    /* The model's first objects are the insertions. Each of its cells has vertices of its own. */
    lm_model *model;
    lm_indices vertex_nodes; /* the old node at each vertex of the model; LM_NONE on an insertion */
    lm_table node_points;    /* the model's point at each old node that stays */
    lm_table wall_at;        /* by its points */
    lm_seam *seams;          /* for each wall */
    lm_index *region_tets;   /* for each region of the model, a removed tet of its zone; LM_NONE if it is not rock */

    lm_options *options;
    lm_mesh *mesh;
} lm_surgery;

/* The stages, in order. `layers` widens the hollow. */
lm_status lm_dig_hollow(lm_surgery *s, int layers);
lm_status lm_model_hollow(lm_surgery *s);
lm_status lm_survey_hollow(lm_surgery *s);
lm_status lm_stitch_nodes(lm_surgery *s);
lm_status lm_stitch_sets(lm_surgery *s);
lm_status lm_trace_lineage(lm_surgery *s);

static inline const double *lm_old_xyz(const lm_surgery *s, lm_index node)
{
    return s->request->xyz + 3 * (size_t)node;
}

static inline const lm_index *lm_old_tet(const lm_surgery *s, lm_index tet)
{
    return s->request->tets + 4 * (size_t)tet;
}

/* The nodes of an old face, turning so that its tet lies before it. */
static inline void lm_old_face_nodes(const lm_surgery *s, lm_index face, lm_index nodes[3])
{
    for (int k = 0; k < 3; k++)
        nodes[k] = lm_old_tet(s, face / 4)[LM_FACE[face % 4][k]];
}

static inline lm_index lm_node_point(const lm_surgery *s, lm_index old_node)
{
    return lm_table_get(&s->node_points, lm_id_key(old_node));
}

static inline lm_key lm_face_key(const lm_index corners[3])
{
    return lm_triangle_key(corners[0], corners[1], corners[2]);
}

/* The side of a wall, as 2 * wall + side, that lies before three points; LM_NONE when they are no wall. */
static inline lm_index lm_side_before(const lm_surgery *s, const lm_index points[3])
{
    lm_index wall = lm_table_get(&s->wall_at, lm_face_key(points));
    return wall == LM_NONE ? LM_NONE : 2 * wall + lm_same_turn(points, s->model->complex.walls.items[wall]);
}

/* Likewise for three old nodes. */
static inline lm_index lm_side_before_nodes(const lm_surgery *s, const lm_index nodes[3])
{
    return lm_side_before(
        s, (lm_index[]){lm_node_point(s, nodes[0]), lm_node_point(s, nodes[1]), lm_node_point(s, nodes[2])});
}

/* The model's point at a node of the filling, or LM_NONE for a node that the engine added. */
static inline lm_index lm_filling_point(const lm_surgery *s, lm_index node)
{
    lm_index vertex = s->mesh->node_vertices[node];
    return vertex == LM_NONE ? LM_NONE : s->model->vertex_points[vertex];
}

#endif
