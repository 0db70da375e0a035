int shared;

set_shared(value) { return shared = value; }
