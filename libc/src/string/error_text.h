/* The runtime's table of error numbers. */
#ifndef _TANDEM_ERROR_TEXT_H
#define _TANDEM_ERROR_TEXT_H

enum { ERROR_TEXT_SIZE = 52 };

/* Writes an error's name or its description, without a terminator. Gives the length, negated for an unknown error. */
int __tandem_error_text(int number, int wants_name, char *text, unsigned capacity);

#endif
