/* Small models for the mesher's tests, and the checks that every mesh must pass. */
#ifndef LM_TESTS_SCENE_H
#define LM_TESTS_SCENE_H

#include "mesher/base/sort.h"
#include "mesher/driver/mesh.h"
#include "mesher/tets/audit.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define OK(call) assert_int_equal((call), LM_OK)

typedef struct {
    lm_job *job;
    lm_model *model;
    lm_options *options;
    lm_mesh *mesh;
    lm_quality quality;
    lm_validity validity;
    int64_t void_region;
} scene;

void open_scene(scene *s, lm_engine engine);
void close_scene(scene *s);

/* Whole coordinates, stretched on each axis and shaken by a share of a cell. */
typedef struct {
    double cell[3], shake;
    uint64_t seed;
    bool turned; /* at random, and moved to map coordinates */
} grid;

extern const grid UNIT;

void grid_place(const grid *g, const int at[3], double xyz[3]);

/* The rectangle between two corners that agree on `axis`, as one surface. */
void add_sheet(scene *s, const grid *g, int axis, const int low[3], const int high[3]);

/* Six surfaces. */
void add_cube(scene *s, const grid *g, int from, int to);

/* Schoenhardt's polyhedron and its kin. */
void add_twisted_prism(scene *s, int sides, double degrees);

double figure(const scene *s, const char *wanted);

/* Meshes, and checks that the mesh is valid, keeps every triangle and has the volume of the regions. */
void mesh_validly(scene *s);

#endif
