/* The types of POSIX threads. Object files hold their sizes and the initialisers, so those cannot change. */
#ifndef _BITS_PTHREAD_TYPES_H
#define _BITS_PTHREAD_TYPES_H

typedef unsigned long pthread_t;
typedef struct { void *__settings; } pthread_attr_t;
typedef unsigned pthread_key_t;
typedef int pthread_once_t;
typedef int pthread_spinlock_t;
typedef struct { int __type; } pthread_mutexattr_t;
typedef struct { int __type, __holder; } pthread_mutex_t;
typedef struct { int __clock; } pthread_condattr_t;
typedef struct { int __clock; } pthread_cond_t;
typedef struct { int __sharing, __kind; } pthread_rwlockattr_t;
typedef struct { int __readers, __writer; } pthread_rwlock_t;
typedef struct { int __sharing; } pthread_barrierattr_t;
typedef struct { unsigned __count, __arrived, __round; } pthread_barrier_t;

#endif
