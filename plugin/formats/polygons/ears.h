/* Cutting a polygon into triangles. */
#ifndef LM_FORMATS_EARS_H
#define LM_FORMATS_EARS_H

#include "mesher/base/memory.h"

/* Appends the corners of count - 2 triangles that turn like the polygon. A convex polygon becomes the fan from its
 * first corner, as other programs read it. In a concave one, or with corners in a line, none overlaps or is flat. */
lm_status lm_clip_ears(const double *xyz, const lm_index *corners, size_t count, lm_indices *triangles, lm_job *job);

#endif
