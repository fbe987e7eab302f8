/* The mesher: triangles in, tets out.
 *
 * Add objects to a model, survey it, choose options, and mesh it. Vertices, triangles and segments are numbered from 0
 * through all objects, in the order of adding. Calls copy the arrays that they are given. Records returned by pointer
 * belong to their handle, and later releases may add fields at their ends.
 */
#ifndef LITHOMESH_MESHER_H
#define LITHOMESH_MESHER_H

#include <lithomesh/job.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The model ---- */

typedef struct lm_model lm_model;

/* Returns NULL when memory is short. */
LM_API lm_model *lm_model_new(void);
LM_API void lm_model_destroy(lm_model *model);

/* Each call adds one object. `corners` and `ends` index this object's own vertices. Orientation does not matter. */
LM_API lm_status lm_model_add_surface(lm_model *model, const char *name, int64_t vertex_count, const double *xyz,
                                      int64_t triangle_count, const int64_t *corners, lm_job *job);
LM_API lm_status lm_model_add_line(lm_model *model, const char *name, int64_t vertex_count, const double *xyz,
                                   int64_t segment_count, const int64_t *ends, lm_job *job);
LM_API lm_status lm_model_add_points(lm_model *model, const char *name, int64_t vertex_count, const double *xyz,
                                     lm_job *job);

/* States that these triangles enclose a volume. One that is listed twice lies inside it. A gap among them is a leak. */
LM_API lm_status lm_model_declare_region(lm_model *model, const char *name, int64_t triangle_count,
                                         const int64_t *triangles, lm_job *job);

/* ---- The survey: regions and defects ---- */

typedef enum {
    LM_DEFECT_HOLE,          /* edges: the rim of an opening in a surface that encloses nothing */
    LM_DEFECT_LEAK,          /* edges: a gap in a declared region */
    LM_DEFECT_INTERSECTION,  /* two triangles that meet elsewhere than in a shared vertex or edge */
    LM_DEFECT_OVERLAP,       /* likewise, in one plane */
    LM_DEFECT_ZERO_AREA,     /* one triangle; harmless, and dropped, when two of its corners are equal */
    LM_DEFECT_REPEATED,      /* a triangle that its own surface holds twice; meshed once */
    LM_DEFECT_NEAR_VERTICES, /* two vertices that were probably meant to be one; `measure` is their distance */
    LM_DEFECT_OUTSIDE,       /* triangles, segments or points outside every region */
    LM_DEFECT_NEARLY_CLOSED, /* edges: the small opening that keeps a body inside a region from being one itself */
    LM_DEFECT_NEEDLE,        /* one triangle; `measure` is its smallest angle in degrees */
    LM_DEFECT_WEDGE,         /* two triangles on one edge; `measure` is the angle between them in degrees */
    LM_DEFECT_CROSSING_LINE, /* a segment or point that meets a triangle or segment off its vertices; left out */
    LM_DEFECT_KINDS
} lm_defect_kind;

typedef enum {
    LM_NOTE,    /* limits quality at worst */
    LM_WARNING, /* the model meshes, but perhaps not as meant */
    LM_ERROR    /* the model does not mesh */
} lm_severity;

typedef struct {
    lm_defect_kind kind;
    lm_severity severity;
    double place[3];
    double measure;
    int64_t objects[2];      /* the objects involved; the second is -1 when there is only one */
    int64_t declaration;     /* the declared region that leaks, or -1 */
    int cell_size;           /* the defect is drawn by points (1), edges (2) or triangles (3) */
    int64_t cell_count;      /* how many of them */
    const int64_t *vertices; /* cell_size for each */
} lm_defect;

typedef struct {
    double volume;
    double low[3], high[3];
    int64_t declaration; /* the declared region that it is, or is part of; or -1 */
    int64_t enclosure;   /* the surface that alone forms its outer wall, or -1 */
} lm_region;

/* Welds equal vertices, then finds defects and regions. Defects do not make it fail. Nothing can be added after it.
 * With `thorough` it also looks for the defects that are only notes. Regions are not sought when triangles cross. */
LM_API lm_status lm_model_survey(lm_model *model, bool thorough, lm_job *job);

LM_API int64_t lm_model_defect_count(const lm_model *model);
LM_API const lm_defect *lm_model_defect(const lm_model *model, int64_t index);

/* The bounded regions, numbered from 0: declared ones first, in the order of declaring. */
LM_API int64_t lm_model_region_count(const lm_model *model);
LM_API const lm_region *lm_model_region(const lm_model *model, int64_t index);

/* The region that holds a point, or -1 for a point outside every region or on a surface. */
LM_API int64_t lm_model_region_at(const lm_model *model, const double point[3]);

/* ---- Options ---- */

typedef struct lm_options lm_options;

/* Returns NULL when memory is short. */
LM_API lm_options *lm_options_new(void);
LM_API void lm_options_destroy(lm_options *options);

/* The edge length wanted away from finer triangles. Without it, size follows the triangles. */
LM_API lm_status lm_options_set_size(lm_options *options, double size, lm_job *job);

/* Likewise for one region, in place of the size above. */
LM_API lm_status lm_options_set_region_size(lm_options *options, int64_t region, double size, lm_job *job);

/* The most that size may grow per unit of distance, up to 1. */
LM_API lm_status lm_options_set_gradation(lm_options *options, double gradation, lm_job *job);

/* The value is the number of points that give one piece; but a box is given by two opposite corners. */
typedef enum { LM_PATTERN_POINTS = 1, LM_PATTERN_SEGMENTS, LM_PATTERN_TRIANGLES, LM_PATTERN_BOXES } lm_pattern_kind;

/* Asks for a size within `radius` of `count` pieces, which do not become part of the mesh. Farther off it grows by
 * `growth` per unit of distance, or by the gradation if that is less or `growth` is 0. The finest wish wins. */
LM_API lm_status lm_options_add_pattern(lm_options *options, lm_pattern_kind kind, int64_t count, const double *xyz,
                                        double size, double radius, double growth, lm_job *job);

/* Likewise round the edges where a surface of the model ends inside the rock. */
LM_API lm_status lm_options_add_front_pattern(lm_options *options, int64_t object, double size, double radius,
                                              double growth, lm_job *job);

/* Asks for sizes given at the vertices of any tets: linear inside them, and growing by the gradation outside. */
LM_API lm_status lm_options_add_size_map(lm_options *options, int64_t vertex_count, const double *xyz,
                                         const double *sizes, int64_t tet_count, const int64_t *corners, lm_job *job);

/* Scales all the sizes above so that the mesh has this many nodes, within 5%. */
LM_API lm_status lm_options_set_nodes(lm_options *options, int64_t count, lm_job *job);

typedef enum {
    LM_ENGINE_DELAUNAY = 0, /* the default, and the faster */
    LM_ENGINE_FRONT = 1     /* an advancing front, which lays tets in layers from the surfaces inwards */
} lm_engine;

LM_API lm_status lm_options_set_engine(lm_options *options, lm_engine engine, lm_job *job);

/* How long to work on the worst tets. */
typedef enum { LM_EFFORT_DEFAULT = 0, LM_EFFORT_FAST = 1, LM_EFFORT_BEST = 2 } lm_effort;

LM_API lm_status lm_options_set_effort(lm_options *options, lm_effort effort, lm_job *job);

/* Leaves a region empty. */
LM_API lm_status lm_options_add_void(lm_options *options, int64_t region, lm_job *job);

/* Gives each side of a surface its own nodes, except along its front inside the rock. */
LM_API lm_status lm_options_add_crack(lm_options *options, int64_t object, lm_job *job);

/* ---- The mesh ---- */

typedef struct lm_mesh lm_mesh;

/* An input triangle as a face of the mesh. Side 0 lies behind it and side 1 before it, where the normal of a b c is
 * (b - a) x (c - a). The faces of a surface turn the same way, that of most of its triangles. */
typedef struct {
    int64_t triangle;
    int64_t object;
    int64_t tets[2];     /* on each side; -1 outside and in a void */
    int64_t nodes[2][3]; /* as seen from each side: at the same places, and the same nodes except on a crack */
    int64_t vertices[3]; /* the input vertex at each node, or -1 where the triangle had to be split */
} lm_face;

/* An input segment, or a piece of it, as an edge of the mesh. */
typedef struct {
    int64_t segment;
    int64_t object;
    int64_t nodes[2];
} lm_edge;

/* Fills every region that is not void, surveying the model first if need be. On failure *mesh is NULL. */
LM_API lm_status lm_mesh_new(lm_model *model, const lm_options *options, lm_mesh **mesh, lm_job *job);
LM_API void lm_mesh_destroy(lm_mesh *mesh);

LM_API int64_t lm_mesh_node_count(const lm_mesh *mesh);
/* Three coordinates a node. */
LM_API const double *lm_mesh_coordinates(const lm_mesh *mesh);
/* The first input vertex at a node's place, or -1 for a node that the mesher added. */
LM_API int64_t lm_mesh_node_vertex(const lm_mesh *mesh, int64_t node);

/* Tets come region by region. A tet a b c d has ((b - a) x (c - a)) . (d - a) > 0 in exact arithmetic. */
LM_API int64_t lm_mesh_tet_count(const lm_mesh *mesh);
LM_API int64_t lm_mesh_region_tet_count(const lm_mesh *mesh, int64_t region);
/* Copies four nodes for each of `count` tets, from tet `first` on. */
LM_API void lm_mesh_copy_tets(const lm_mesh *mesh, int64_t first, int64_t count, int64_t *nodes);

/* Faces come in the order of their triangles. A triangle with no tet on either side has none. */
LM_API int64_t lm_mesh_face_count(const lm_mesh *mesh);
LM_API const lm_face *lm_mesh_face(const lm_mesh *mesh, int64_t index);

LM_API int64_t lm_mesh_edge_count(const lm_mesh *mesh);
LM_API const lm_edge *lm_mesh_edge(const lm_mesh *mesh, int64_t index);

/* Named figures about the work done, such as "seconds.recover" or "steiner_points". NULL past the last. */
LM_API const char *lm_mesh_figure(const lm_mesh *mesh, int64_t index, double *value);

#ifdef __cplusplus
}
#endif

#endif
