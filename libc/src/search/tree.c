/* Binary search trees, in which the heights of a node's two sides differ by at most one. */
#define _GNU_SOURCE
#include <search.h>
#include <stdlib.h>

enum side { LEFT, RIGHT };

/* Programs take a node for a pointer to its key. Links have the type of the program's root. */
struct node {
    const void *key;
    void *below[2];
    int height;
};

static int height_of(const struct node *node) { return node ? node->height : 0; }

static void measure(struct node *node) {
    int left = height_of(node->below[LEFT]), right = height_of(node->below[RIGHT]);
    node->height = 1 + (left > right ? left : right);
}

/* Puts the child on one side in its parent's place. */
static void lift(void **link, enum side side) {
    struct node *parent = *link, *child = parent->below[side];
    parent->below[side] = child->below[!side];
    child->below[!side] = parent;
    measure(parent);
    measure(child);
    *link = child;
}

static void balance(void **link) {
    struct node *node = *link;
    int excess = height_of(node->below[RIGHT]) - height_of(node->below[LEFT]);
    if (abs(excess) < 2) {
        measure(node);
        return;
    }
    enum side heavy = excess > 0 ? RIGHT : LEFT;
    struct node *child = node->below[heavy];
    if (height_of(child->below[!heavy]) > height_of(child->below[heavy]))
        lift(&node->below[heavy], !heavy);
    lift(link, heavy);
}

void *tfind(const void *key, void *const *root, __compar_fn_t compare) {
    struct node *node = root ? *root : NULL;
    for (int order; node && (order = compare(key, node->key));)
        node = node->below[order > 0];
    return node;
}

void *tsearch(const void *key, void **link, __compar_fn_t compare) {
    if (!link)
        return NULL;
    struct node *node = *link;
    if (!node) {
        if ((node = malloc(sizeof *node)))
            *node = (struct node){key, {NULL, NULL}, 1};
        return *link = node;
    }
    int order = compare(key, node->key);
    if (order == 0)
        return node;
    void *found = tsearch(key, &node->below[order > 0], compare);
    balance(link);
    return found;
}

static struct node *detach_first(void **link) {
    struct node *node = *link;
    if (!node->below[LEFT]) {
        *link = node->below[RIGHT];
        return node;
    }
    struct node *first = detach_first(&node->below[LEFT]);
    balance(link);
    return first;
}

/* Nodes keep their keys, since the program may hold on to them. */
static void remove_node(void **link) {
    struct node *node = *link;
    if (node->below[RIGHT]) {
        struct node *next = detach_first(&node->below[RIGHT]);
        next->below[LEFT] = node->below[LEFT];
        next->below[RIGHT] = node->below[RIGHT];
        *link = next;
        balance(link);
    } else {
        *link = node->below[LEFT];
    }
    free(node);
}

static void *delete_below(void *parent, const void *key, void **link, __compar_fn_t compare) {
    struct node *node = *link;
    if (!node)
        return NULL;
    int order = compare(key, node->key);
    if (order == 0) {
        remove_node(link);
        return parent;
    }
    void *result = delete_below(node, key, &node->below[order > 0], compare);
    balance(link);
    return result;
}

/* The root's parent may be any pointer but null. */
void *tdelete(const void *key, void **root, __compar_fn_t compare) {
    return root ? delete_below(root, key, root, compare) : NULL;
}

struct visitor {
    /* One of the two is null. */
    __action_fn_t at_depth;
    void (*in_context)(const void *, VISIT, void *);
    void *context;
};

static void visit(const struct visitor *visitor, const struct node *node, VISIT when, int depth) {
    if (visitor->at_depth)
        visitor->at_depth(node, when, depth);
    else if (visitor->in_context)
        visitor->in_context(node, when, visitor->context);
}

static void walk(const struct visitor *visitor, const struct node *node, int depth) {
    if (!node)
        return;
    if (node->height == 1) {
        visit(visitor, node, leaf, depth);
        return;
    }
    visit(visitor, node, preorder, depth);
    walk(visitor, node->below[LEFT], depth + 1);
    visit(visitor, node, postorder, depth);
    walk(visitor, node->below[RIGHT], depth + 1);
    visit(visitor, node, endorder, depth);
}

void twalk(const void *root, __action_fn_t action) { walk(&(struct visitor){.at_depth = action}, root, 0); }

void twalk_r(const void *root, void (*action)(const void *, VISIT, void *), void *context) {
    walk(&(struct visitor){.in_context = action, .context = context}, root, 0);
}

void tdestroy(void *root, __free_fn_t free_key) {
    struct node *node = root;
    if (!node)
        return;
    tdestroy(node->below[LEFT], free_key);
    tdestroy(node->below[RIGHT], free_key);
    free_key((void *)node->key);
    free(node);
}
