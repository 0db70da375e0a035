// Each kind of <sys/queue.h>, with insertions and removals at both ends and in the middle.
#include <stdio.h>
#include <sys/queue.h>

struct item {
    char name;
    SLIST_ENTRY(item) single;
    LIST_ENTRY(item) both;
    STAILQ_ENTRY(item) waiting;
    SIMPLEQ_ENTRY(item) simple;
    TAILQ_ENTRY(item) queued;
    CIRCLEQ_ENTRY(item) ring;
} a = {'a'}, b = {'b'}, c = {'c'}, d = {'d'}, *each;

#define SHOW(loop) \
    do { \
        loop putchar(each->name); \
        putchar(' '); \
    } while (0)

int main(void) {
    SLIST_HEAD(, item) single = SLIST_HEAD_INITIALIZER(single);
    SLIST_INSERT_HEAD(&single, &a, single);
    SLIST_INSERT_HEAD(&single, &b, single);
    SLIST_INSERT_AFTER(&b, &c, single);
    SLIST_REMOVE(&single, &a, item, single);
    SHOW(SLIST_FOREACH(each, &single, single));

    LIST_HEAD(, item) both = LIST_HEAD_INITIALIZER(both);
    LIST_INSERT_HEAD(&both, &a, both);
    LIST_INSERT_BEFORE(&a, &b, both);
    LIST_INSERT_AFTER(&b, &c, both);
    LIST_REMOVE(&b, both);
    SHOW(LIST_FOREACH(each, &both, both));

    STAILQ_HEAD(, item) waiting = STAILQ_HEAD_INITIALIZER(waiting), more = STAILQ_HEAD_INITIALIZER(more);
    STAILQ_INSERT_TAIL(&waiting, &a, waiting);
    STAILQ_INSERT_AFTER(&waiting, &a, &b, waiting);
    STAILQ_REMOVE(&waiting, &b, item, waiting);
    STAILQ_INSERT_HEAD(&more, &c, waiting);
    STAILQ_CONCAT(&waiting, &more);
    STAILQ_INSERT_TAIL(&waiting, &d, waiting);
    SHOW(STAILQ_FOREACH(each, &waiting, waiting));

    SIMPLEQ_HEAD(, item) simple = SIMPLEQ_HEAD_INITIALIZER(simple);
    SIMPLEQ_INSERT_TAIL(&simple, &a, simple);
    SIMPLEQ_REMOVE_HEAD(&simple, simple);
    SIMPLEQ_INSERT_TAIL(&simple, &b, simple);
    SHOW(SIMPLEQ_FOREACH(each, &simple, simple));

    TAILQ_HEAD(queue, item) queued = TAILQ_HEAD_INITIALIZER(queued), rest = TAILQ_HEAD_INITIALIZER(rest);
    TAILQ_INSERT_HEAD(&queued, &a, queued);
    TAILQ_INSERT_AFTER(&queued, &a, &b, queued);
    TAILQ_INSERT_BEFORE(&a, &c, queued);
    TAILQ_REMOVE(&queued, &b, queued);
    TAILQ_INSERT_TAIL(&rest, &d, queued);
    TAILQ_CONCAT(&queued, &rest, queued);
    SHOW(TAILQ_FOREACH(each, &queued, queued));
    SHOW(TAILQ_FOREACH_REVERSE(each, &queued, queue, queued));

    CIRCLEQ_HEAD(, item) ring = CIRCLEQ_HEAD_INITIALIZER(ring);
    CIRCLEQ_INSERT_TAIL(&ring, &a, ring);
    CIRCLEQ_INSERT_HEAD(&ring, &b, ring);
    CIRCLEQ_INSERT_AFTER(&ring, &a, &c, ring);
    CIRCLEQ_INSERT_BEFORE(&ring, &a, &d, ring);
    CIRCLEQ_REMOVE(&ring, &b, ring);
    SHOW(CIRCLEQ_FOREACH(each, &ring, ring));
    SHOW(CIRCLEQ_FOREACH_REVERSE(each, &ring, ring));
    each = &c;
    printf("%c %d %d\n", CIRCLEQ_LOOP_NEXT(&ring, each, ring)->name, TAILQ_EMPTY(&rest), CIRCLEQ_EMPTY(&ring));
}
