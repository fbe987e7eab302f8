/* The Hilbert curve, which orders points so that neighbours in the order are neighbours in space. */
#ifndef LM_GEOMETRY_HILBERT_H
#define LM_GEOMETRY_HILBERT_H

#include "mesher/geometry/box.h"

#include <stdint.h>

enum { LM_HILBERT_BITS = 48 };

/* A point's position on the curve through the cube that has the box's low corner and longest side. */
uint64_t lm_hilbert_key(const lm_box *box, const double point[3]);

#endif
