/* Counting bits. */
#ifndef _STDBIT_H
#define _STDBIT_H

#include <bits/base.h>
#include <stdint.h>

#define __STDC_VERSION_STDBIT_H__ 202311L
#define __STDC_ENDIAN_LITTLE__ __ORDER_LITTLE_ENDIAN__
#define __STDC_ENDIAN_BIG__ __ORDER_BIG_ENDIAN__
#define __STDC_ENDIAN_NATIVE__ __BYTE_ORDER__

#define __stdc_for_type(name, x) \
    _Generic((x), unsigned char: name##_uc, unsigned short: name##_us, unsigned: name##_ui, unsigned long: name##_ul, \
        unsigned long long: name##_ull)(x)

unsigned stdc_leading_zeros_uc(unsigned char);
unsigned stdc_leading_zeros_us(unsigned short);
unsigned stdc_leading_zeros_ui(unsigned);
unsigned stdc_leading_zeros_ul(unsigned long);
unsigned stdc_leading_zeros_ull(unsigned long long);
#define stdc_leading_zeros(x) __stdc_for_type(stdc_leading_zeros, x)

unsigned stdc_leading_ones_uc(unsigned char);
unsigned stdc_leading_ones_us(unsigned short);
unsigned stdc_leading_ones_ui(unsigned);
unsigned stdc_leading_ones_ul(unsigned long);
unsigned stdc_leading_ones_ull(unsigned long long);
#define stdc_leading_ones(x) __stdc_for_type(stdc_leading_ones, x)

unsigned stdc_trailing_zeros_uc(unsigned char);
unsigned stdc_trailing_zeros_us(unsigned short);
unsigned stdc_trailing_zeros_ui(unsigned);
unsigned stdc_trailing_zeros_ul(unsigned long);
unsigned stdc_trailing_zeros_ull(unsigned long long);
#define stdc_trailing_zeros(x) __stdc_for_type(stdc_trailing_zeros, x)

unsigned stdc_trailing_ones_uc(unsigned char);
unsigned stdc_trailing_ones_us(unsigned short);
unsigned stdc_trailing_ones_ui(unsigned);
unsigned stdc_trailing_ones_ul(unsigned long);
unsigned stdc_trailing_ones_ull(unsigned long long);
#define stdc_trailing_ones(x) __stdc_for_type(stdc_trailing_ones, x)

unsigned stdc_first_leading_zero_uc(unsigned char);
unsigned stdc_first_leading_zero_us(unsigned short);
unsigned stdc_first_leading_zero_ui(unsigned);
unsigned stdc_first_leading_zero_ul(unsigned long);
unsigned stdc_first_leading_zero_ull(unsigned long long);
#define stdc_first_leading_zero(x) __stdc_for_type(stdc_first_leading_zero, x)

unsigned stdc_first_leading_one_uc(unsigned char);
unsigned stdc_first_leading_one_us(unsigned short);
unsigned stdc_first_leading_one_ui(unsigned);
unsigned stdc_first_leading_one_ul(unsigned long);
unsigned stdc_first_leading_one_ull(unsigned long long);
#define stdc_first_leading_one(x) __stdc_for_type(stdc_first_leading_one, x)

unsigned stdc_first_trailing_zero_uc(unsigned char);
unsigned stdc_first_trailing_zero_us(unsigned short);
unsigned stdc_first_trailing_zero_ui(unsigned);
unsigned stdc_first_trailing_zero_ul(unsigned long);
unsigned stdc_first_trailing_zero_ull(unsigned long long);
#define stdc_first_trailing_zero(x) __stdc_for_type(stdc_first_trailing_zero, x)

unsigned stdc_first_trailing_one_uc(unsigned char);
unsigned stdc_first_trailing_one_us(unsigned short);
unsigned stdc_first_trailing_one_ui(unsigned);
unsigned stdc_first_trailing_one_ul(unsigned long);
unsigned stdc_first_trailing_one_ull(unsigned long long);
#define stdc_first_trailing_one(x) __stdc_for_type(stdc_first_trailing_one, x)

unsigned stdc_count_zeros_uc(unsigned char);
unsigned stdc_count_zeros_us(unsigned short);
unsigned stdc_count_zeros_ui(unsigned);
unsigned stdc_count_zeros_ul(unsigned long);
unsigned stdc_count_zeros_ull(unsigned long long);
#define stdc_count_zeros(x) __stdc_for_type(stdc_count_zeros, x)

unsigned stdc_count_ones_uc(unsigned char);
unsigned stdc_count_ones_us(unsigned short);
unsigned stdc_count_ones_ui(unsigned);
unsigned stdc_count_ones_ul(unsigned long);
unsigned stdc_count_ones_ull(unsigned long long);
#define stdc_count_ones(x) __stdc_for_type(stdc_count_ones, x)

_Bool stdc_has_single_bit_uc(unsigned char);
_Bool stdc_has_single_bit_us(unsigned short);
_Bool stdc_has_single_bit_ui(unsigned);
_Bool stdc_has_single_bit_ul(unsigned long);
_Bool stdc_has_single_bit_ull(unsigned long long);
#define stdc_has_single_bit(x) __stdc_for_type(stdc_has_single_bit, x)

unsigned stdc_bit_width_uc(unsigned char);
unsigned stdc_bit_width_us(unsigned short);
unsigned stdc_bit_width_ui(unsigned);
unsigned stdc_bit_width_ul(unsigned long);
unsigned stdc_bit_width_ull(unsigned long long);
#define stdc_bit_width(x) __stdc_for_type(stdc_bit_width, x)

unsigned char stdc_bit_floor_uc(unsigned char);
unsigned short stdc_bit_floor_us(unsigned short);
unsigned stdc_bit_floor_ui(unsigned);
unsigned long stdc_bit_floor_ul(unsigned long);
unsigned long long stdc_bit_floor_ull(unsigned long long);
#define stdc_bit_floor(x) __stdc_for_type(stdc_bit_floor, x)

unsigned char stdc_bit_ceil_uc(unsigned char);
unsigned short stdc_bit_ceil_us(unsigned short);
unsigned stdc_bit_ceil_ui(unsigned);
unsigned long stdc_bit_ceil_ul(unsigned long);
unsigned long long stdc_bit_ceil_ull(unsigned long long);
#define stdc_bit_ceil(x) __stdc_for_type(stdc_bit_ceil, x)

#endif
