/* Internal: the build's choice between small code and fast code. */
#ifndef IPROTO_CORE_TUNING_H
#define IPROTO_CORE_TUNING_H

#ifndef IPROTO_SMALL
#if defined(__OPTIMIZE_SIZE__) || defined(__AVR__)
#define IPROTO_SMALL 1
#else
#define IPROTO_SMALL 0
#endif
#endif

/* For a body that two functions share, of which a program links one. */
#ifdef __GNUC__
#define IPROTO_INLINE static inline __attribute__((always_inline))
#else
#define IPROTO_INLINE static inline
#endif

#endif
