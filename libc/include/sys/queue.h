/* Lists and queues whose links are members of the program's own structures. */
#ifndef _SYS_QUEUE_H
#define _SYS_QUEUE_H

#include <bits/base.h>

/* The kinds share these steps. A `slot` is the address of the pointer that leads to an item, and `next` and `back` are
 * the item's members for the item after it and for its slot. `last` is where a head keeps the last slot. */
#define __QUEUE_LINK(slot, item, next) \
    do { \
        __auto_type __slot = (slot); \
        __auto_type __item = (item); \
        __item->next = *__slot; \
        *__slot = __item; \
    } while (0)
#define __QUEUE_LINK_LAST(slot, item, next, last) \
    do { \
        __auto_type __added = (item); \
        __QUEUE_LINK(slot, __added, next); \
        if (!__added->next) \
            (last) = &__added->next; \
    } while (0)
#define __QUEUE_LINK_BACK(slot, item, next, back) \
    do { \
        __auto_type __back_slot = (slot); \
        __auto_type __back_item = (item); \
        __QUEUE_LINK(__back_slot, __back_item, next); \
        __back_item->back = __back_slot; \
        if (__back_item->next) \
            __back_item->next->back = &__back_item->next; \
    } while (0)
#define __QUEUE_UNLINK_BACK(item, next, back) \
    do { \
        __auto_type __item = (item); \
        if (__item->next) \
            __item->next->back = __item->back; \
        *__item->back = __item->next; \
    } while (0)
#define __QUEUE_UNLINK_FOUND(first, item, next, last) \
    do { \
        __auto_type __item = (item); \
        __auto_type __slot = &(first); \
        while (*__slot != __item) \
            __slot = &(*__slot)->next; \
        if (!(*__slot = __item->next)) \
            (last) = __slot; \
    } while (0)

/* A list that is linked one way. */
#define SLIST_HEAD(name, type) struct name { struct type *slh_first; }
#define SLIST_ENTRY(type) struct { struct type *sle_next; }
#define SLIST_HEAD_INITIALIZER(head) {NULL}
#define SLIST_FIRST(head) ((head)->slh_first)
#define SLIST_NEXT(item, link) ((item)->link.sle_next)
#define SLIST_EMPTY(head) (!SLIST_FIRST(head))
#define SLIST_FOREACH(item, head, link) for ((item) = SLIST_FIRST(head); (item); (item) = SLIST_NEXT(item, link))
#define SLIST_INIT(head) ((void)(SLIST_FIRST(head) = NULL))
#define SLIST_INSERT_HEAD(head, item, link) __QUEUE_LINK(&SLIST_FIRST(head), item, link.sle_next)
#define SLIST_INSERT_AFTER(old, item, link) __QUEUE_LINK(&SLIST_NEXT(old, link), item, link.sle_next)
#define SLIST_REMOVE_HEAD(head, link) ((void)(SLIST_FIRST(head) = SLIST_FIRST(head)->link.sle_next))
#define SLIST_REMOVE(head, item, type, link) \
    __QUEUE_UNLINK_FOUND(SLIST_FIRST(head), item, link.sle_next, (struct type **){0})

/* A list that is linked both ways. */
#define LIST_HEAD(name, type) struct name { struct type *lh_first; }
#define LIST_ENTRY(type) struct { struct type *le_next, **le_prev; }
#define LIST_HEAD_INITIALIZER(head) {NULL}
#define LIST_FIRST(head) ((head)->lh_first)
#define LIST_NEXT(item, link) ((item)->link.le_next)
#define LIST_EMPTY(head) (!LIST_FIRST(head))
#define LIST_FOREACH(item, head, link) for ((item) = LIST_FIRST(head); (item); (item) = LIST_NEXT(item, link))
#define LIST_INIT(head) ((void)(LIST_FIRST(head) = NULL))
#define LIST_INSERT_HEAD(head, item, link) __QUEUE_LINK_BACK(&LIST_FIRST(head), item, link.le_next, link.le_prev)
#define LIST_INSERT_AFTER(old, item, link) __QUEUE_LINK_BACK(&LIST_NEXT(old, link), item, link.le_next, link.le_prev)
#define LIST_INSERT_BEFORE(old, item, link) __QUEUE_LINK_BACK((old)->link.le_prev, item, link.le_next, link.le_prev)
#define LIST_REMOVE(item, link) __QUEUE_UNLINK_BACK(item, link.le_next, link.le_prev)

/* A queue that is linked one way. */
#define STAILQ_HEAD(name, type) struct name { struct type *stqh_first, **stqh_last; }
#define STAILQ_ENTRY(type) struct { struct type *stqe_next; }
#define STAILQ_HEAD_INITIALIZER(head) {NULL, &(head).stqh_first}
#define STAILQ_FIRST(head) ((head)->stqh_first)
#define STAILQ_NEXT(item, link) ((item)->link.stqe_next)
#define STAILQ_EMPTY(head) (!STAILQ_FIRST(head))
#define STAILQ_FOREACH(item, head, link) for ((item) = STAILQ_FIRST(head); (item); (item) = STAILQ_NEXT(item, link))
#define STAILQ_INIT(head) ((void)(STAILQ_FIRST(head) = NULL, (head)->stqh_last = &STAILQ_FIRST(head)))
#define STAILQ_INSERT_HEAD(head, item, link) \
    __QUEUE_LINK_LAST(&STAILQ_FIRST(head), item, link.stqe_next, (head)->stqh_last)
#define STAILQ_INSERT_TAIL(head, item, link) \
    __QUEUE_LINK_LAST((head)->stqh_last, item, link.stqe_next, (head)->stqh_last)
#define STAILQ_INSERT_AFTER(head, old, item, link) \
    __QUEUE_LINK_LAST(&STAILQ_NEXT(old, link), item, link.stqe_next, (head)->stqh_last)
#define STAILQ_REMOVE(head, item, type, link) \
    __QUEUE_UNLINK_FOUND(STAILQ_FIRST(head), item, link.stqe_next, (head)->stqh_last)
#define STAILQ_REMOVE_HEAD(head, link) STAILQ_REMOVE(head, STAILQ_FIRST(head), , link)
#define STAILQ_CONCAT(head, other) \
    do { \
        if ((*(head)->stqh_last = STAILQ_FIRST(other))) \
            (head)->stqh_last = (other)->stqh_last; \
        STAILQ_INIT(other); \
    } while (0)

/* The same, under another name. */
#define SIMPLEQ_HEAD(name, type) struct name { struct type *sqh_first, **sqh_last; }
#define SIMPLEQ_ENTRY(type) struct { struct type *sqe_next; }
#define SIMPLEQ_HEAD_INITIALIZER(head) {NULL, &(head).sqh_first}
#define SIMPLEQ_FIRST(head) ((head)->sqh_first)
#define SIMPLEQ_NEXT(item, link) ((item)->link.sqe_next)
#define SIMPLEQ_EMPTY(head) (!SIMPLEQ_FIRST(head))
#define SIMPLEQ_FOREACH(item, head, link) for ((item) = SIMPLEQ_FIRST(head); (item); (item) = SIMPLEQ_NEXT(item, link))
#define SIMPLEQ_INIT(head) ((void)(SIMPLEQ_FIRST(head) = NULL, (head)->sqh_last = &SIMPLEQ_FIRST(head)))
#define SIMPLEQ_INSERT_HEAD(head, item, link) \
    __QUEUE_LINK_LAST(&SIMPLEQ_FIRST(head), item, link.sqe_next, (head)->sqh_last)
#define SIMPLEQ_INSERT_TAIL(head, item, link) \
    __QUEUE_LINK_LAST((head)->sqh_last, item, link.sqe_next, (head)->sqh_last)
#define SIMPLEQ_INSERT_AFTER(head, old, item, link) \
    __QUEUE_LINK_LAST(&SIMPLEQ_NEXT(old, link), item, link.sqe_next, (head)->sqh_last)
#define SIMPLEQ_REMOVE(head, item, type, link) \
    __QUEUE_UNLINK_FOUND(SIMPLEQ_FIRST(head), item, link.sqe_next, (head)->sqh_last)
#define SIMPLEQ_REMOVE_HEAD(head, link) SIMPLEQ_REMOVE(head, SIMPLEQ_FIRST(head), , link)

/* A queue that is linked both ways. A slot lies in a head or in an entry, and those are laid out alike. */
#define TAILQ_HEAD(name, type) struct name { struct type *tqh_first, **tqh_last; }
#define TAILQ_ENTRY(type) struct { struct type *tqe_next, **tqe_prev; }
#define TAILQ_HEAD_INITIALIZER(head) {NULL, &(head).tqh_first}
#define TAILQ_FIRST(head) ((head)->tqh_first)
#define TAILQ_NEXT(item, link) ((item)->link.tqe_next)
#define TAILQ_EMPTY(head) (!TAILQ_FIRST(head))
#define TAILQ_FOREACH(item, head, link) for ((item) = TAILQ_FIRST(head); (item); (item) = TAILQ_NEXT(item, link))
#define TAILQ_INIT(head) ((void)(TAILQ_FIRST(head) = NULL, (head)->tqh_last = &TAILQ_FIRST(head)))
#define TAILQ_LAST(head, name) (*((struct name *)(head)->tqh_last)->tqh_last)
#define TAILQ_PREV(item, name, link) (*((struct name *)(item)->link.tqe_prev)->tqh_last)
#define TAILQ_FOREACH_REVERSE(item, head, name, link) \
    for ((item) = TAILQ_LAST(head, name); (item); (item) = TAILQ_PREV(item, name, link))
#define __TAILQ_INSERT(head, slot, item, link) \
    do { \
        __auto_type __added = (item); \
        __QUEUE_LINK_BACK(slot, __added, link.tqe_next, link.tqe_prev); \
        if (!TAILQ_NEXT(__added, link)) \
            (head)->tqh_last = &TAILQ_NEXT(__added, link); \
    } while (0)
#define TAILQ_INSERT_HEAD(head, item, link) __TAILQ_INSERT(head, &TAILQ_FIRST(head), item, link)
#define TAILQ_INSERT_TAIL(head, item, link) __TAILQ_INSERT(head, (head)->tqh_last, item, link)
#define TAILQ_INSERT_AFTER(head, old, item, link) __TAILQ_INSERT(head, &TAILQ_NEXT(old, link), item, link)
#define TAILQ_INSERT_BEFORE(old, item, link) \
    __QUEUE_LINK_BACK((old)->link.tqe_prev, item, link.tqe_next, link.tqe_prev)
#define TAILQ_REMOVE(head, item, link) \
    do { \
        __auto_type __removed = (item); \
        if (!TAILQ_NEXT(__removed, link)) \
            (head)->tqh_last = __removed->link.tqe_prev; \
        __QUEUE_UNLINK_BACK(__removed, link.tqe_next, link.tqe_prev); \
    } while (0)
#define TAILQ_CONCAT(head, other, link) \
    do { \
        if ((*(head)->tqh_last = TAILQ_FIRST(other))) { \
            TAILQ_FIRST(other)->link.tqe_prev = (head)->tqh_last; \
            (head)->tqh_last = (other)->tqh_last; \
        } \
        TAILQ_INIT(other); \
    } while (0)

/* A ring that is linked both ways, and passes through its head. */
#define CIRCLEQ_HEAD(name, type) struct name { struct type *cqh_first, *cqh_last; }
#define CIRCLEQ_ENTRY(type) struct { struct type *cqe_next, *cqe_prev; }
#define CIRCLEQ_HEAD_INITIALIZER(head) {(void *)&(head), (void *)&(head)}
#define CIRCLEQ_FIRST(head) ((head)->cqh_first)
#define CIRCLEQ_LAST(head) ((head)->cqh_last)
#define CIRCLEQ_NEXT(item, link) ((item)->link.cqe_next)
#define CIRCLEQ_PREV(item, link) ((item)->link.cqe_prev)
#define __CIRCLEQ_IS_HEAD(head, item) ((const void *)(item) == (const void *)(head))
#define CIRCLEQ_EMPTY(head) __CIRCLEQ_IS_HEAD(head, CIRCLEQ_FIRST(head))
#define CIRCLEQ_INIT(head) ((void)(CIRCLEQ_FIRST(head) = CIRCLEQ_LAST(head) = (void *)(head)))
#define CIRCLEQ_FOREACH(item, head, link) \
    for ((item) = CIRCLEQ_FIRST(head); !__CIRCLEQ_IS_HEAD(head, item); (item) = CIRCLEQ_NEXT(item, link))
#define CIRCLEQ_LOOP_NEXT(head, item, link) \
    (__CIRCLEQ_IS_HEAD(head, CIRCLEQ_NEXT(item, link)) ? CIRCLEQ_FIRST(head) : CIRCLEQ_NEXT(item, link))
#define CIRCLEQ_FOREACH_REVERSE(item, head, link) \
    for ((item) = CIRCLEQ_LAST(head); !__CIRCLEQ_IS_HEAD(head, item); (item) = CIRCLEQ_PREV(item, link))
#define CIRCLEQ_LOOP_PREV(head, item, link) \
    (__CIRCLEQ_IS_HEAD(head, CIRCLEQ_PREV(item, link)) ? CIRCLEQ_LAST(head) : CIRCLEQ_PREV(item, link))
#define __CIRCLEQ_JOIN(head, before, after, link) \
    do { \
        *(__CIRCLEQ_IS_HEAD(head, before) ? &CIRCLEQ_FIRST(head) : &CIRCLEQ_NEXT(before, link)) = (after); \
        *(__CIRCLEQ_IS_HEAD(head, after) ? &CIRCLEQ_LAST(head) : &CIRCLEQ_PREV(after, link)) = (before); \
    } while (0)
#define __CIRCLEQ_INSERT(head, before, item, after, link) \
    do { \
        __typeof__(CIRCLEQ_FIRST(head)) __before = (before), __item = (item), __after = (after); \
        __CIRCLEQ_JOIN(head, __before, __item, link); \
        __CIRCLEQ_JOIN(head, __item, __after, link); \
    } while (0)
#define CIRCLEQ_INSERT_HEAD(head, item, link) __CIRCLEQ_INSERT(head, (void *)(head), item, CIRCLEQ_FIRST(head), link)
#define CIRCLEQ_INSERT_TAIL(head, item, link) __CIRCLEQ_INSERT(head, CIRCLEQ_LAST(head), item, (void *)(head), link)
#define CIRCLEQ_INSERT_AFTER(head, old, item, link) __CIRCLEQ_INSERT(head, old, item, CIRCLEQ_NEXT(old, link), link)
#define CIRCLEQ_INSERT_BEFORE(head, old, item, link) __CIRCLEQ_INSERT(head, CIRCLEQ_PREV(old, link), item, old, link)
#define CIRCLEQ_REMOVE(head, item, link) \
    do { \
        __typeof__(CIRCLEQ_FIRST(head)) __before = CIRCLEQ_PREV(item, link), __after = CIRCLEQ_NEXT(item, link); \
        __CIRCLEQ_JOIN(head, __before, __after, link); \
    } while (0)

#endif
