/* The formats of polygon meshes: OFF, OBJ, PLY and STL. They have no coordinate system, so z is up. */
#ifndef LM_FORMATS_POLYGONS_H
#define LM_FORMATS_POLYGONS_H

#include "plugin/formats/polygons/soup.h"
#include "plugin/io/output.h"

lm_status lm_off_read(lm_input *input, lm_soup *soup);
lm_status lm_obj_read(lm_input *input, lm_soup *soup);
lm_status lm_ply_read(lm_input *input, lm_soup *soup);
lm_status lm_stl_read_text(lm_input *input, lm_soup *soup);
lm_status lm_stl_read_binary(lm_input *input, lm_soup *soup);

/* Each writes the collection's surfaces as text, which keeps coordinates to the last bit. */
lm_status lm_off_write(lm_output *output, const lm_collection *collection, lm_job *job);
lm_status lm_obj_write(lm_output *output, const lm_collection *collection, lm_job *job);
lm_status lm_ply_write(lm_output *output, const lm_collection *collection, lm_job *job);
lm_status lm_stl_write(lm_output *output, const lm_collection *collection, lm_job *job);

#endif
