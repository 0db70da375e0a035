/* The machine's byte order, and conversions to and from it. */
#ifndef _ENDIAN_H
#define _ENDIAN_H

#define __LITTLE_ENDIAN __ORDER_LITTLE_ENDIAN__
#define __BIG_ENDIAN __ORDER_BIG_ENDIAN__
#define __PDP_ENDIAN 3412
#define __BYTE_ORDER __BYTE_ORDER__
#define __FLOAT_WORD_ORDER __BYTE_ORDER
#define LITTLE_ENDIAN __LITTLE_ENDIAN
#define BIG_ENDIAN __BIG_ENDIAN
#define PDP_ENDIAN __PDP_ENDIAN
#define BYTE_ORDER __BYTE_ORDER

#if BYTE_ORDER == LITTLE_ENDIAN
#define __to_le(bits, x) ((__UINT##bits##_TYPE__)(x))
#define __to_be(bits, x) __builtin_bswap##bits(x)
#else
#define __to_le(bits, x) __builtin_bswap##bits(x)
#define __to_be(bits, x) ((__UINT##bits##_TYPE__)(x))
#endif

#define htole16(x) __to_le(16, x)
#define le16toh(x) __to_le(16, x)
#define htole32(x) __to_le(32, x)
#define le32toh(x) __to_le(32, x)
#define htole64(x) __to_le(64, x)
#define le64toh(x) __to_le(64, x)
#define htobe16(x) __to_be(16, x)
#define be16toh(x) __to_be(16, x)
#define htobe32(x) __to_be(32, x)
#define be32toh(x) __to_be(32, x)
#define htobe64(x) __to_be(64, x)
#define be64toh(x) __to_be(64, x)

#endif
