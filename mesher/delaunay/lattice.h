/* Body-centred cubic nodes for the parts of each region where the size is at its cap. Their Delaunay tets are all
 * alike, with alpha 0.95 and dihedral angles of 60 and 90 degrees, so they need no improving. */
#ifndef LM_DELAUNAY_LATTICE_H
#define LM_DELAUNAY_LATTICE_H

#include "mesher/sizing/field.h"
#include "mesher/tets/tets.h"

/* Adds the lattice points inside the regions that are not void as nodes, not yet in the mesh, and lists them. */
lm_status lm_lay_lattice(const lm_field *field, const bool *voids, lm_tets *mesh, lm_indices *nodes, lm_job *job);

#endif
