_Thread_local const char *greeting = "hello";

int next_number(void) {
    static __thread int number = 40;
    return ++number;
}
