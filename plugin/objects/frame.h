/* An object's coordinate system. In memory z is always up, and numbers keep the units of their file. */
#ifndef LM_OBJECTS_FRAME_H
#define LM_OBJECTS_FRAME_H

#include "mesher/base/job.h"

/* All zeros means metres with z up. A text is NULL when the file did not give it. */
typedef struct {
    char *name, *projection, *datum;
    char *axis_names[3];
    char *axis_units[3];
    bool depth; /* GOCAD files of this object have z down */
} lm_frame;

/* Metres per unit on each axis. Fails for a unit that is not a length. */
lm_status lm_frame_metres(const lm_frame *frame, double metres[3], lm_job *job);

/* Turns a z of the frame's files into one that points up, or back. Subtracting keeps zero from becoming -0. */
static inline double lm_frame_z(const lm_frame *frame, double z)
{
    return frame->depth ? 0.0 - z : z;
}

lm_status lm_frame_copy(lm_frame *to, const lm_frame *from, lm_job *job);
void lm_frame_release(lm_frame *frame);

#endif
