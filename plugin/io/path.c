#include "plugin/io/path.h"

#include "mesher/base/memory.h"
#include "plugin/io/encoding.h"
#include "plugin/io/words.h"

#include <string.h>

static bool ends_with(const char *text, size_t length, const char *end)
{
    return length >= strlen(end) && lm_after_prefix(text + length - strlen(end), end);
}

bool lm_path_is_gzip(const char *path)
{
    return ends_with(path, strlen(path), ".gz");
}

static size_t length_without_gzip(const char *path)
{
    return strlen(path) - (lm_path_is_gzip(path) ? strlen(".gz") : 0);
}

bool lm_path_has_extension(const char *path, const char *extension)
{
    return ends_with(path, length_without_gzip(path), extension);
}

lm_status lm_path_stem(const char *path, char **stem, lm_job *job)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    size_t length = length_without_gzip(name), dot = length;
    while (dot > 0 && name[dot - 1] != '.')
        dot--;
    if (dot > 1)
        length = dot - 1;
    LM_TRY(LM_NEW(*stem, 3 * length + 1, job));
    lm_narrow_to_utf8(name, length, *stem);
    return LM_OK;
}
