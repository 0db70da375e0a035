/* Zones by their files. All numbers in those are big-endian. */
#include <string.h>

#include "../tandem.h"
#include "zone.h"

/* A header has the magic word, the version, and from this place on six counts of four bytes. */
enum { VERSION = 4, COUNTS = 20, HEADER_SIZE = 44 };
enum { UNIVERSAL_FLAGS, STANDARD_FLAGS, LEAP_SECONDS, TIMES, KINDS, NAME_BYTES, COUNT_FIELDS };
/* A kind of period has an offset of four bytes, and then these. */
enum { IS_SUMMER = 4, NAME = 5, KIND_SIZE = 6 };

static long long read_number(const unsigned char *bytes, unsigned size) {
    long long number = (signed char)bytes[0];
    for (unsigned i = 1; i < size; i++)
        number = number * 256 + bytes[i];
    return number;
}

/* Reads a header and what it describes. Gives their size, or 0 if they are not all there. */
static size_t parse_part(const unsigned char *bytes, size_t size, unsigned time_size, struct zone_file *file) {
    unsigned counts[COUNT_FIELDS];
    if (size < HEADER_SIZE || memcmp(bytes, "TZif", VERSION) != 0)
        return 0;
    for (int i = 0; i < COUNT_FIELDS; i++)
        if ((counts[i] = read_number(bytes + COUNTS + 4 * i, 4)) > size)
            return 0;
    size_t kinds = HEADER_SIZE + counts[TIMES] * (time_size + 1), names = kinds + counts[KINDS] * KIND_SIZE;
    size_t end = names + counts[NAME_BYTES] + counts[LEAP_SECONDS] * (time_size + 4) + counts[STANDARD_FLAGS] +
                 counts[UNIVERSAL_FLAGS];
    if (end > size || !counts[KINDS])
        return 0;
    if (counts[LEAP_SECONDS])
        DIFFERS("tzset", "the leap seconds of a zone are left out");
    *file = (struct zone_file){
        .times = bytes + HEADER_SIZE,
        .kinds_of_times = bytes + kinds - counts[TIMES],
        .kinds = bytes + kinds,
        .names = bytes + names,
        .time_count = counts[TIMES],
        .kind_count = counts[KINDS],
        .names_size = counts[NAME_BYTES],
        .time_size = time_size,
    };
    return end;
}

/* Any version but the first repeats its tables with times of eight bytes, and ends with a rule on a line. */
int __parse_zone_file(unsigned char *bytes, size_t size, struct zone_file *file) {
    size_t first = parse_part(bytes, size, 4, file);
    if (!first || !bytes[VERSION])
        return first != 0;
    size_t second = parse_part(bytes + first, size - first, 8, file);
    char *footer = (char *)bytes + first + second;
    if (second && footer[0] == '\n' && footer[1] != '\n') {
        footer[1 + strcspn(footer + 1, "\n")] = 0;
        file->rule = footer + 1;
    }
    return second != 0;
}

unsigned __changes_until(const struct zone_file *file, time_t time) {
    unsigned low = 0, high = file->time_count;
    while (low < high) {
        unsigned middle = low + (high - low) / 2;
        if (read_number(file->times + middle * file->time_size, file->time_size) <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct period __period_after(const struct zone_file *file, unsigned changes) {
    unsigned index = changes ? file->kinds_of_times[changes - 1] : 0;
    const unsigned char *kind = file->kinds + (index < file->kind_count ? index : 0) * KIND_SIZE;
    const char *name = kind[NAME] < file->names_size ? (const char *)file->names + kind[NAME] : "";
    return (struct period){read_number(kind, 4), kind[IS_SUMMER], __keep_zone_name(name, strlen(name))};
}
