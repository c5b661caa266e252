/* Files that are built into the compiler by compiler/embed. A list of them ends with a NULL name. */
#ifndef CBSA_BASE_EMBEDDED_H
#define CBSA_BASE_EMBEDDED_H

typedef struct EmbeddedFile {
    const char *name;           /* without its folder */
    const unsigned char *bytes; /* with a NUL after them */
} EmbeddedFile;

#endif
