/* Error messages in the manner of System V. MSGVERB chooses their parts. */
#include <fmtmsg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"

enum part { LABEL, SEVERITY, TEXT, ACTION, TAG, PARTS };

/* A bit for each part. A list that is empty or has another word chooses all. */
static int chosen_parts(void) {
    static const char *const names[PARTS] = {"label", "severity", "text", "action", "tag"};
    int chosen = 0;
    for (const char *p = getenv("MSGVERB"); p && *p; p += *p == ':') {
        size_t length = strcspn(p, ":");
        int part = 0;
        while (part < PARTS && (strncmp(p, names[part], length) != 0 || names[part][length]))
            part++;
        if (part == PARTS)
            return ~0;
        chosen |= 1 << part;
        p += length;
    }
    return chosen ? chosen : ~0;
}

static int print(const char *const parts[PARTS]) {
    static const char *const separators[PARTS] = {": ", ": ", "\n", "  ", ""};
    const char *separator = "";
    int chosen = chosen_parts();
    for (int part = 0; part < PARTS; part++) {
        if (parts[part] && chosen >> part & 1) {
            fprintf(stderr, "%s%s%s", separator, part == ACTION ? "TO FIX: " : "", parts[part]);
            separator = separators[part];
        }
    }
    return fputc('\n', stderr) != EOF;
}

static int is_label(const char *label) {
    enum { MAX_FIRST_FIELD = 10, MAX_SECOND_FIELD = 14 };
    const char *colon = strchr(label, ':');
    return colon && colon - label <= MAX_FIRST_FIELD && strlen(colon + 1) <= MAX_SECOND_FIELD;
}

int fmtmsg(long class, const char *label, int severity, const char *text, const char *action, const char *tag) {
    static const char *const severities[] = {NULL, "HALT", "ERROR", "WARNING", "INFO"};
    if ((label && !is_label(label)) || severity < MM_NOSEV || severity > MM_INFO)
        return MM_NOTOK;
    int is_lost = class & MM_PRINT && !print((const char *[]){label, severities[severity], text, action, tag});
    if (!(class & MM_CONSOLE))
        return is_lost ? MM_NOMSG : MM_OK;
    UNAVAILABLE("fmtmsg", "a program cannot reach the system's console");
    return is_lost ? MM_NOTOK : MM_NOCON;
}
