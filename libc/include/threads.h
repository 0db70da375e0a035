#error "threads are not supported: a program has one thread"
