AC_PREREQ([2.69])
AC_INIT([cbsa], [0.2.0])
AC_CONFIG_SRCDIR([compiler/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.15 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_ARG_ENABLE([compiler],
  [AS_HELP_STRING([--disable-compiler], [build the runtime alone, which needs only a C compiler])])
AM_CONDITIONAL([WITH_COMPILER], [test "$enable_compiler" != no])

dnl A compiler for a microcontroller links nothing without a board's start-up code.
AC_NO_EXECUTABLES
AC_PROG_CC
AS_IF([test "$enable_compiler" != no && test "$ac_no_link" = yes],
  [AC_MSG_ERROR([$CC cannot link a program; see config.log. To build the runtime alone, pass --disable-compiler])])
: "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_PROG_RANLIB

dnl CBSA_COMPILES(variable, question, program)
AC_DEFUN([CBSA_COMPILES], [
  AC_MSG_CHECKING([$2])
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[$3]])], [$1=yes], [$1=no])
  AC_MSG_RESULT([$$1])
])

CBSA_COMPILES([cbsa_has_libm], [for the maths library], [#include <math.h>])
AM_CONDITIONAL([WITH_LIBM], [test $cbsa_has_libm = yes])
AS_IF([test $cbsa_has_libm = yes], [RUNTIME_LIBS=-lm])

CBSA_COMPILES([cbsa_has_posix], [for a POSIX C library], [#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
ssize_t (*reader)(char **, size_t *, FILE *) = getline;])
AM_CONDITIONAL([WITH_POSIX], [test $cbsa_has_posix = yes])

AC_ARG_ENABLE([linux], [AS_HELP_STRING([--disable-linux],
  [leave out what needs Linux: <cbsa/posix.h>, and CPU affinity and quotas in the default -j])])
cbsa_has_linux=no
AS_IF([test "$enable_linux" != no], [CBSA_COMPILES([cbsa_has_linux], [for Linux], [#include <sys/prctl.h>
int option = PR_SET_PDEATHSIG;])])
AS_IF([test $cbsa_has_linux = yes], [SYSTEM_FEATURES=-DUSE_LINUX RUNTIME_LIBS="$RUNTIME_LIBS -lpthread"],
  [test "$enable_linux" = yes], [AC_MSG_ERROR([--enable-linux was given, but $CC does not compile for Linux])])
AM_CONDITIONAL([WITH_LINUX], [test $cbsa_has_linux = yes])
AC_SUBST([SYSTEM_FEATURES])
AC_SUBST([RUNTIME_LIBS])

dnl Everything that is missing is named in one run.
cbsa_missing=
AC_DEFUN([CBSA_MISSING], [cbsa_missing="$cbsa_missing
  $1 (Debian package $2)"])

dnl CBSA_LIBRARY(name, header, library, function, package)
AC_DEFUN([CBSA_LIBRARY], [
  cbsa_found=no
  AC_CHECK_HEADER([$2], [AC_CHECK_LIB([$3], [$4], [cbsa_found=yes], [], [$COMPILER_LIBS])])
  AS_IF([test $cbsa_found = yes], [COMPILER_LIBS="-l$3 $COMPILER_LIBS"], [CBSA_MISSING([$1], [$5])])
])

dnl CBSA_OPTIONAL(name, NAME, header, library, function, package): only some ROS 2 bags need it.
AC_DEFUN([CBSA_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [read no ROS 2 bag that needs $1])])
  cbsa_found=no
  AS_IF([test "$with_$1" != no], [AC_CHECK_HEADER([$3], [AC_CHECK_LIB([$4], [$5], [cbsa_found=yes])])])
  AS_IF([test $cbsa_found = yes], [COMPILER_LIBS="-l$4 $COMPILER_LIBS" LOG_FEATURES="$LOG_FEATURES -DHAVE_$2"],
    [test "$with_$1" = yes], [CBSA_MISSING([$1], [$6])],
    [test "$with_$1" != no], [AC_MSG_WARN([some ROS 2 bags need $1 (Debian package $6)])])
])

AC_ARG_VAR([BISON], [the bison command])
AC_ARG_VAR([FLEX], [the flex command])
cbsa_has_cmocka=no
AS_IF([test "$enable_compiler" != no], [
  AC_CHECK_PROG([BISON], [bison], [bison])
  AC_CHECK_PROG([FLEX], [flex], [flex])
  AS_IF([test -z "$BISON" || ! $BISON --version >/dev/null 2>&1], [CBSA_MISSING([bison 3.6 or later], [bison])])
  AS_IF([test -z "$FLEX" || ! $FLEX --version >/dev/null 2>&1], [CBSA_MISSING([flex], [flex])])

  COMPILER_LIBS=-lm
  AC_SEARCH_LIBS([iconv_open], [iconv])
  CBSA_LIBRARY([GMP], [gmp.h], [gmp], [__gmpq_init], [libgmp-dev])
  CBSA_LIBRARY([MPFR], [mpfr.h], [mpfr], [mpfr_get_q], [libmpfr-dev])
  CBSA_LIBRARY([Z3], [z3.h], [z3], [Z3_mk_context], [libz3-dev])
  CBSA_LIBRARY([GLPK], [glpk.h], [glpk], [glp_simplex], [libglpk-dev])
  CBSA_LIBRARY([CSDP], [csdp/declarations.h], [sdp], [easy_sdp], [libsdp-dev])
  CBSA_LIBRARY([LAPACK], [lapack.h], [lapack], [dgeev_], [liblapacke-dev])
  CBSA_LIBRARY([Jansson], [jansson.h], [jansson], [json_pack], [libjansson-dev])
  CBSA_LIBRARY([libcsv], [csv.h], [csv], [csv_parse], [libcsv-dev])
  CBSA_LIBRARY([zlib], [zlib.h], [z], [crc32_z], [zlib1g-dev])
  CBSA_OPTIONAL([sqlite], [SQLITE], [sqlite3.h], [sqlite3], [sqlite3_drop_modules], [libsqlite3-dev])
  CBSA_OPTIONAL([zstd], [ZSTD], [zstd.h], [zstd], [ZSTD_decompress], [libzstd-dev])
  CBSA_OPTIONAL([lz4], [LZ4], [lz4frame.h], [lz4], [LZ4F_decompress], [liblz4-dev])
  AS_IF([test -n "$cbsa_missing"], [AC_MSG_ERROR([cbsa needs:$cbsa_missing])])

  AC_CHECK_LIB([cmocka], [_cmocka_run_group_tests], [cbsa_has_cmocka=yes],
    [AC_MSG_WARN(['make check' needs cmocka (Debian package libcmocka-dev)])])
])
AC_SUBST([LOG_FEATURES])
AC_SUBST([COMPILER_LIBS])
AM_CONDITIONAL([HAVE_CMOCKA], [test $cbsa_has_cmocka = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors, as CI does])])
WARNINGS="-Wall -Wextra -Wpedantic -Wconversion -Wstrict-prototypes -Wmissing-prototypes"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with AddressSanitizer and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
  [SANITIZERS="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"])
AC_SUBST([SANITIZERS])

AC_CONFIG_FILES([Makefile cbsa.pc:runtime/cbsa.pc.in cbsa-uninstalled.pc:runtime/cbsa-uninstalled.pc.in])
AC_OUTPUT
