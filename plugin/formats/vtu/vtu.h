/* VTK's XML unstructured grid, compressed. It has z up, in the units of the objects. */
#ifndef LM_FORMATS_VTU_H
#define LM_FORMATS_VTU_H

#include "plugin/io/output.h"
#include "plugin/objects/collection.h"

/* The cells are the tets alone. Names, face sets, edge sets, node pairs and materials are field data. */
lm_status lm_vtu_write_solid(lm_output *output, const lm_msolid *solid, lm_job *job);

/* The cell array `object` numbers the shapes from 1. */
lm_status lm_vtu_write_shapes(lm_output *output, const lm_collection *collection, lm_job *job);

#endif
