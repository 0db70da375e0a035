/* The types of POSIX. */
#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#include <bits/base.h>

#ifdef __TANDEM_OLDER_POSIX
#include <bits/pthread_types.h>
#endif

typedef __PTRDIFF_TYPE__ ssize_t;
typedef __INT64_TYPE__ off_t, off64_t, time_t, blkcnt_t, blkcnt64_t;
typedef __UINT64_TYPE__ dev_t, ino_t, ino64_t, fsblkcnt_t, fsfilcnt_t;
typedef __SIZE_TYPE__ nlink_t;
typedef unsigned mode_t, uid_t, gid_t, id_t, useconds_t;
typedef int pid_t, clockid_t, key_t;
typedef long clock_t, suseconds_t, blksize_t;
typedef void *timer_t;

typedef signed char int8_t;
typedef signed short int16_t;
typedef signed int int32_t;
typedef signed __INT64_TYPE__ int64_t;
typedef unsigned char u_int8_t;
typedef unsigned short u_int16_t;
typedef unsigned u_int32_t;
typedef __UINT64_TYPE__ u_int64_t;

#if !defined __STRICT_ANSI__ || defined _DEFAULT_SOURCE
typedef unsigned char u_char;
typedef unsigned short u_short, ushort;
typedef unsigned u_int, uint;
typedef unsigned long u_long, ulong;
typedef char *caddr_t;
#endif

#ifdef _DEFAULT_SOURCE
#include <bits/select.h>
#include <endian.h>

typedef __INT64_TYPE__ quad_t, loff_t;
typedef __UINT64_TYPE__ u_quad_t;
typedef long register_t;
typedef int daddr_t;
#endif

#endif
