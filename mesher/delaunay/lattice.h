/* Body-centred cubic nodes for the parts of each region where the size is at its cap. Their Delaunay tets are all
 * alike, with alpha 0.95 and dihedral angles of 60 and 90 degrees, so they need no improving. */
#ifndef LM_DELAUNAY_LATTICE_H
#define LM_DELAUNAY_LATTICE_H

#include "mesher/sizing/field.h"
#include "mesher/tets/tets.h"

/* Adds the lattice points inside the regions that are not void as nodes, not yet in the mesh, and lists them.
 * A scaffold is a sparse part of them, away from the walls. Triangulated along with the model's points, it spares the
 * long tets that would span each region, and the huge cavities of the first nodes inserted among those. */
lm_status lm_lay_lattice(const lm_field *field, const bool *voids, bool scaffold, lm_tets *mesh, lm_indices *nodes,
                         lm_job *job);

#endif
