#include "mesher/base/memory.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* Large arrays are read all over, so small pages cost a fault for every hundred tets and a miss of the TLB for most. */
static void *prefer_huge_pages(void *array, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    size_t offset = (uintptr_t)array % 4096;
    if (array && bytes >= (size_t)4 << 20)
        madvise((char *)array - offset, bytes + offset, MADV_HUGEPAGE);
#endif
    return array;
}

void *lm_allocate(size_t count, size_t size)
{
    if (count > PTRDIFF_MAX / size)
        return NULL;
    return prefer_huge_pages(malloc(count ? count * size : 1), count * size);
}

void *lm_allocate_zeros(size_t count, size_t size)
{
    if (count > PTRDIFF_MAX / size)
        return NULL;
    return prefer_huge_pages(calloc(count ? count : 1, size), count * size);
}

void *lm_grow(void *items, size_t *capacity, size_t wanted, size_t size)
{
    size_t room = *capacity + *capacity / 2 + 16;
    if (room < wanted)
        room = wanted;
    void *grown = room <= PTRDIFF_MAX / size ? realloc(items, room * size) : NULL;
    if (!grown)
        return items;
    *capacity = room;
    prefer_huge_pages(grown, room * size);
    return grown;
}

lm_status lm_append(lm_indices *list, const lm_indices *more, lm_job *job)
{
    if (more->count == 0)
        return LM_OK;
    LM_TRY(LM_RESERVE(*list, list->count + more->count, job));
    memcpy(list->items + list->count, more->items, more->count * sizeof *more->items);
    list->count += more->count;
    return LM_OK;
}

void lm_fill_none(lm_index *indices, size_t count)
{
    memset(indices, 0xff, count * sizeof *indices);
}

size_t lm_memory_limit(void)
{
    size_t bytes = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < bytes)
        bytes = limit.rlim_cur;
    return bytes;
}
