/* Which of a solid's tets are poor, and what in its surfaces is to blame. */
#ifndef LM_OBJECTS_POOR_TETS_H
#define LM_OBJECTS_POOR_TETS_H

#include "plugin/objects/msolid.h"

/* A tet is poor, and a triangle a needle, when it has an angle below this. */
enum { LM_POOR_DEGREES = 10 };

/* A tet counts under the first that applies. */
typedef enum {
    LM_POOR_IN_WEDGE,  /* two of its faces are surface triangles that meet at such an angle */
    LM_POOR_AT_NEEDLE, /* it has a corner of a needle */
    LM_POOR_IN_GAP,    /* three or four of its corners are on surfaces */
    LM_POOR_OTHERWISE,
    LM_POOR_CAUSES
} lm_poor_cause;

typedef struct {
    size_t count;
    double angle;    /* the smallest among them, in degrees */
    double place[3]; /* of the tet that has it, z up */
    size_t surface;  /* the face set to blame for that tet; unused for LM_POOR_OTHERWISE */
} lm_poor_group;

lm_status lm_find_poor_tets(const lm_msolid *solid, lm_poor_group groups[LM_POOR_CAUSES], lm_job *job);

#endif
