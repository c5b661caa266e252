#ifndef CBSA_BASE_HEAP_H
#define CBSA_BASE_HEAP_H

/* Asks for huge pages under this process's next allocations. Only a hint: it may do nothing. */
void prefer_huge_pages(void);

#endif
