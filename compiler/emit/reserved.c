#include "emit/reserved.h"

#include "base/text.h"

#include <fnmatch.h>
#include <string.h>

static const char keywords[] =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t char32_t "
    " char8_t class co_await co_return co_yield compl concept const const_cast consteval constexpr "
    " constinit continue decltype default delete do double dynamic_cast else enum explicit export extern "
    " false float for friend goto if inline int int64_t long mutable namespace new noexcept not not_eq "
    " nullptr operator or or_eq private protected public register reinterpret_cast requires restrict "
    " return short signed size_t sizeof static static_assert static_cast struct switch template this "
    " thread_local throw true try typedef typeid typename typeof typeof_unqual uint32_t uint64_t union "
    " unsigned using virtual void volatile wchar_t while xor xor_eq ";

static const char macros[] =
    " BIG_ENDIAN BUFSIZ BYTE_ORDER CHAR_BIT CHAR_MAX CHAR_MIN CLOCKS_PER_SEC DECIMAL_DIG E2BIG EACCES "
    " EAGAIN EBADF EBUSY EDOM EEXIST EFAULT EILSEQ EINTR EINVAL EIO ENOENT ENOMEM ENOSPC EOF EPERM EPIPE "
    " ERANGE ETIME ETIMEDOUT EXIT_FAILURE EXIT_SUCCESS FILENAME_MAX FOPEN_MAX HUGE HUGE_VAL HUGE_VALF "
    " HUGE_VALL I INFINITY LITTLE_ENDIAN LLONG_MAX LLONG_MIN LONG_MAX LONG_MIN L_tmpnam MATH_ERREXCEPT "
    " MATH_ERRNO MAXFLOAT MB_CUR_MAX MB_LEN_MAX M_1_PI M_2_PI M_2_SQRTPI M_E M_LN10 M_LN2 M_LOG10E "
    " M_LOG2E M_PI M_PI_2 M_PI_4 M_SQRT1_2 M_SQRT2 NAN NDEBUG NULL PATH_MAX P_tmpdir RAND_MAX SCHAR_MAX "
    " SCHAR_MIN SEEK_CUR SEEK_END SEEK_SET SHRT_MAX SHRT_MIN SIGABRT SIGALRM SIGFPE SIGILL SIGINT "
    " SIGKILL SIGSEGV SIGTERM SIZE_MAX SIZE_WIDTH SNAN TMP_MAX UCHAR_MAX ULLONG_MAX ULONG_MAX USHRT_MAX "
    " WCONTINUED WEOF WEXITED WNOHANG WNOWAIT WSTOPPED WUNTRACED complex errno i386 imaginary linux "
    " math_errhandling mips noreturn sa_handler sa_sigaction sparc st_atime st_ctime st_mtime stderr "
    " stdin stdout sun unix ";

static const char library[] =
    " DIR FILE abort abs accept access acct acos acosh alarm alloca asctime asin asinh assert atan atan2 "
    " atanh atexit atof atoi atol basename bcmp bcopy bind brk bsearch bzero calloc cbrt ceil chdir "
    " chmod chown clearerr clock clone close conj connect copysign cos cosh creat crypt ctime daemon "
    " daylight difftime div drem dup erf erfc error exit exp exp10 exp2 expm1 fabs fadd fclose fdim fdiv "
    " feof ferror fflush ffs fgetc fgets fileno finite flock floor fma fmax fmin fmod fmul fopen fork "
    " fprintf fputc fputs fread free frexp fscanf fseek fsub fsync ftell fwrite gamma getc getchar "
    " getenv getline getopt getpid gets getw gmtime hypot ilogb index ioctl isalnum isalpha isdigit "
    " isfinite isinf isnan isspace j0 j1 jn kill labs ldexp ldiv lgamma link listen localtime log log10 "
    " log1p log2 logb longjmp lrint lround lseek main malloc memchr memcmp memcpy memmove memset mkdir "
    " mktime modf mount nan nanosleep nearbyint nextafter nice offsetof open optarg pause perror pipe "
    " poll pow printf profil putc putchar puts putw qsort raise rand random read realloc reboot recv "
    " remainder remove remquo rename revoke rewind rindex rint rmdir round scalb scalbn scanf select "
    " send setjmp shutdown sigaction signal signbit signgam significand sigval sin sincos sinh sleep "
    " snprintf socket sprintf sqrt srand sscanf stat std strcat strchr strcmp strcpy strdup strerror "
    " strlen strncmp strstr strtod strtok strtol swab sync syscall system tan tanh tee tgamma time times "
    " timespec timeval timezone tm tmpfile tolower toupper trunc truncate u_char u_int u_long u_short "
    " uint ulong ungetc unlink ushort usleep va_list wait write y0 y1 yn ";

static const char *const macro_families[] = {
    "INT*_M[AI][XN]", "UINT*_MAX",         "INT*_WIDTH",          "UINT*_WIDTH", "INT*_C",    "UINT*_C",
    "PTRDIFF_*[XNH]", "SIG_ATOMIC_*[XNH]", "WCHAR_*[XNH]",        "WINT_*[XNH]", "FLT_*[!_]", "DBL_*[!_]",
    "LDBL_*[!_]",     "FP_*[!_]",          "PRI[diouxX]*[0-9XR]", "CBSA_*[!_]",  "cbsa_*[!_]"};

bool is_listed(const char *name, const char *list)
{
    const size_t length = strlen(name);
    for (const char *at = list; (at = strstr(at, name)); at++)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

bool is_reserved_everywhere(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(macro_families); i++)
        if (name[0] == macro_families[i][0] && fnmatch(macro_families[i], name, 0) == 0)
            return true;
    return is_listed(name, keywords) || is_listed(name, macros);
}

bool is_reserved_at_file_scope(const char *name)
{
    return is_reserved_everywhere(name) || is_listed(name, library) || fnmatch("[a-z]*_t", name, 0) == 0;
}
