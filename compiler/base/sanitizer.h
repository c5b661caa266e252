/* Defines SANITIZES_ADDRESS in a build with AddressSanitizer, which gcc and clang announce differently. */
#ifndef CBSA_BASE_SANITIZER_H
#define CBSA_BASE_SANITIZER_H

#if defined(__SANITIZE_ADDRESS__)
#define SANITIZES_ADDRESS
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZES_ADDRESS
#endif
#endif

#endif
