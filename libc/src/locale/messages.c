/* Translated messages. As in the "C" locale of any system, each message stands for itself. */
#include <errno.h>
#include <libintl.h>
#include <nl_types.h>
#include <stdlib.h>
#include <string.h>

#include "../tandem.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

static char *form_for(unsigned long n, const char *one, const char *many) { return (char *)(n == 1 ? one : many); }

char *gettext(const char *text) { return (char *)text; }
char *dgettext(const char *domain, const char *text) { return (char *)text; }
char *dcgettext(const char *domain, const char *text, int category) { return (char *)text; }
char *ngettext(const char *one, const char *many, unsigned long n) { return form_for(n, one, many); }

char *dngettext(const char *domain, const char *one, const char *many, unsigned long n) {
    return form_for(n, one, many);
}

char *dcngettext(const char *domain, const char *one, const char *many, unsigned long n, int category) {
    return form_for(n, one, many);
}

/* Changes a setting unless `value` is null, and gives it. */
static char *setting(char **kept, const char *value) {
    char *copy = value ? strdup(value) : NULL;
    if (copy) {
        free(*kept);
        *kept = copy;
    }
    return value ? copy : *kept;
}

char *textdomain(const char *domain) {
    static char *current;
    return setting(&current, domain) && *current ? current : "messages";
}

struct binding {
    struct binding *next;
    char *folder, *codeset;
    char domain[];
};

static struct binding *binding_of(const char *domain) {
    static struct binding *bindings;
    if (!domain || !*domain)
        return NULL;
    for (struct binding *binding = bindings; binding; binding = binding->next)
        if (strcmp(binding->domain, domain) == 0)
            return binding;
    struct binding *binding = calloc(1, sizeof *binding + strlen(domain) + 1);
    if (!binding)
        return NULL;
    strcpy(binding->domain, domain);
    binding->next = bindings;
    return bindings = binding;
}

char *bindtextdomain(const char *domain, const char *folder) {
    struct binding *binding = binding_of(domain);
    if (binding && !binding->folder && !folder)
        return "/usr/share/locale";
    return binding ? setting(&binding->folder, folder) : NULL;
}

char *bind_textdomain_codeset(const char *domain, const char *codeset) {
    struct binding *binding = binding_of(domain);
    return binding ? setting(&binding->codeset, codeset) : NULL;
}

/* No catalogue is installed, which is usual. Only a program that says where its own is needs to be told. */
nl_catd catopen(const char *name, int flags) {
    if (strchr(name, '/') || getenv("NLSPATH"))
        UNAVAILABLE("catopen", "the library cannot read message catalogues");
    errno = ENOENT;
    return (nl_catd)-1;
}

char *catgets(nl_catd catalogue, int set, int number, const char *otherwise) { return (char *)otherwise; }
int catclose(nl_catd catalogue) { return __checked(-EBADF); }
