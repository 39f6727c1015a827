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

/* Keeps a function's locals off the stack of its caller's other, deeper calls. */
#if defined(__GNUC__) && IPROTO_SMALL
#define IPROTO_OWN_FRAME __attribute__((noinline))
#else
#define IPROTO_OWN_FRAME
#endif

#endif
