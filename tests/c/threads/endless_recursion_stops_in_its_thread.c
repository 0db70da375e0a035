// needs: threads
// status: 139
// outcome: stack overflow
// This function has nothing on the data stack, so it is the control stack that runs out.
#include <pthread.h>
#include <stdio.h>

static int (*volatile next)(int);

static int descend(int depth) { return next(depth + 1) * 3 + depth; }

static void *run(void *unused) {
    printf("%d\n", next(0));
    return unused;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    next = descend;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 1 << 16);
    pthread_create(&thread, &attributes, run, NULL);
    pthread_join(thread, NULL);
}
