/* Tells a mesh what it must keep of a model. None of these makes a tet. */
#ifndef LM_TETS_IMPORT_H
#define LM_TETS_IMPORT_H

#include "mesher/surface/complex.h"
#include "mesher/tets/tets.h"

/* Makes the points the first nodes of an empty mesh. */
lm_status lm_import_points(lm_tets *mesh, const lm_complex *complex, lm_job *job);

lm_status lm_import_walls(lm_tets *mesh, const lm_complex *complex, lm_job *job);

/* Replaces the mesh's wires with the model's. */
lm_status lm_import_wires(lm_tets *mesh, const lm_complex *complex, lm_job *job);

lm_status lm_add_wire(lm_tets *mesh, lm_index a, lm_index b, lm_job *job);

#endif
