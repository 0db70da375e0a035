//! Runs C programs as host code and as DLX code, and checks that the two agree.
