/* Files named *_kernel.c are compiled twice, and their functions take Real. A file that defines
 * SINGLE_PRECISION before its first include gets float and the functions named *_single. */
#ifndef TRANSPORT_PRECISION_H
#define TRANSPORT_PRECISION_H

#ifdef SINGLE_PRECISION
typedef float Real;
#define PRECISE(name) name##_single
#else
typedef double Real;
#define PRECISE(name) name
#endif

#endif
