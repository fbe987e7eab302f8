/* GOCAD ASCII. docs/formats.md describes what is read and written. */
#ifndef LM_FORMATS_GOCAD_H
#define LM_FORMATS_GOCAD_H

#include "plugin/io/input.h"
#include "plugin/io/output.h"
#include "plugin/objects/collection.h"

/* Appends every object of the file. `stem` names those that have no name. */
lm_status lm_gocad_read(lm_input *input, const char *stem, lm_collection *collection);

/* One TSurf, PLine or VSet for each shape; the second puts a Model3d with the declared regions before them. */
lm_status lm_gocad_write_shapes(lm_output *output, const lm_collection *collection, lm_job *job);
lm_status lm_gocad_write_model(lm_output *output, const lm_collection *collection, lm_job *job);

/* No one layout suits every reader. These are for SKUA-GOCAD and RINGMesh, for OpenGeode too, and for LaGriT. */
lm_status lm_gocad_write_tsolid(lm_output *output, const lm_msolid *solid, lm_job *job);
lm_status lm_gocad_write_light_tsolid(lm_output *output, const lm_msolid *solid, lm_job *job);
lm_status lm_gocad_write_plain_tsolid(lm_output *output, const lm_msolid *solid, lm_job *job);

#endif
