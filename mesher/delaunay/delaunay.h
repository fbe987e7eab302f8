/* The Delaunay engine's stages. */
#ifndef LM_DELAUNAY_DELAUNAY_H
#define LM_DELAUNAY_DELAUNAY_H

#include "mesher/sizing/field.h"
#include "mesher/surface/complex.h"
#include "mesher/tets/sweep.h"

/* The rungs of boundary recovery below the last, as bits, so that tests can switch them off. */
enum {
    LM_RUNG_FLIPS = 1,
    LM_RUNG_INNER_POINTS = 2,
    LM_RUNG_SHORT_CUTS = 4, /* of the last rung: removing a split point without adding a node */
    LM_ALL_RUNGS = 7,
    LM_MAY_SPLIT_WALLS = 8 /* where doubles cannot hold a point that keeping a wall whole needs */
};

typedef struct {
    size_t missing_walls; /* from the Delaunay mesh */
    size_t split_points;  /* made by the last rung */
    size_t steiner_points;
    size_t attempts;
    double seconds_triangulating;
} lm_recovery_figures;

typedef struct {
    const lm_complex *complex;
    const bool *voids;     /* for each region */
    const lm_field *field; /* for a scaffold of inner nodes; may be NULL */
    unsigned rungs;
} lm_conforming;

/* Makes the Delaunay mesh of the complex's points, in an empty mesh. Another seed gives another frame and ties. */
lm_status lm_triangulate_points(const lm_conforming *task, lm_crew *crew, unsigned seed, lm_job *job);

/* Makes every wall a face and every wire an edge. Fails with LM_INTERNAL when another seed is worth trying. */
lm_status lm_recover(const lm_complex *complex, lm_editor *editor, unsigned rungs, lm_recovery_figures *figures,
                     lm_job *job);

/* Gives each tet its region, or none where voids[region] is set. */
lm_status lm_assign_regions(const lm_complex *complex, const bool *voids, lm_tets *mesh, lm_job *job);

/* The three above in turn, with further seeds if need be. Leaves crew->whole as an editor of the mesh. */
lm_status lm_conform(const lm_conforming *task, lm_tets *mesh, lm_crew *crew, lm_recovery_figures *figures,
                     lm_job *job);

/* Adds inner nodes until the tets of rock have the field's size. */
lm_status lm_fill_regions(const lm_field *field, const bool *voids, lm_crew *crew, lm_job *job);

/* Its last step alone, for a mesh whose nodes have their sizes. */
lm_status lm_refine(const lm_field *field, lm_crew *crew, lm_job *job);

#endif
