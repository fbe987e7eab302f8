#ifndef LM_DRIVER_OPTIONS_H
#define LM_DRIVER_OPTIONS_H

#include "mesher/sizing/field.h"

#include <lithomesh/mesher.h>

struct lm_options {
    lm_sizing sizing;
    lm_indices voids, cracks;
    unsigned rungs; /* of boundary recovery; only tests change them */
};

#endif
