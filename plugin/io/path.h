/* Parts of file names. Letter case and a final .gz are ignored. */
#ifndef LM_IO_PATH_H
#define LM_IO_PATH_H

#include "mesher/base/job.h"

bool lm_path_is_gzip(const char *path);

/* `extension` includes its dot: "a.VTU.gz" has ".vtu". */
bool lm_path_has_extension(const char *path, const char *extension);

/* The name without folder and extension, as UTF-8, to be released with free(). */
lm_status lm_path_stem(const char *path, char **stem, lm_job *job);

#endif
