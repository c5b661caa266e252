#define _DEFAULT_SOURCE

#include "base/heap.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>

enum { HUGE_PAGE = 2 << 20, LARGEST_FROM_HEAP = 32 << 20, ADVISED = LARGEST_FROM_HEAP - HUGE_PAGE };

/* The advice stays with the addresses, which malloc keeps and hands out again. */
void prefer_huge_pages(void)
{
    if (!mallopt(M_MMAP_THRESHOLD, LARGEST_FROM_HEAP) || !mallopt(M_TRIM_THRESHOLD, 2 * LARGEST_FROM_HEAP))
        return;
    char *block = malloc(ADVISED);
    if (block)
        madvise(block + (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE), ADVISED - HUGE_PAGE, MADV_HUGEPAGE);
    free(block);
}
#else
void prefer_huge_pages(void)
{
}
#endif
