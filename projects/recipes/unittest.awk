# Turns the log of one module of Python's tests into results. After a failure's name comes the last error in its report.

function end_failure() {
    if (name != "" && !(name in failed)) {
        failed[name] = error
        failures++
    }
    name = ""
}

/^(FAIL|ERROR): / {
    end_failure()
    name = module "." $2
    error = ""
}

name != "" && /^[A-Za-z_.]+(Error|Exception)(:|$)/ { error = substr($0, 1, 80) }

/^Ran [0-9]+ test/ {
    end_failure()
    ran += $2
    has_ended = 1
}

/^(OK|FAILED) \(.*skipped=/ { skipped += substr($0, index($0, "skipped=") + length("skipped=")) }

END {
    for (name in failed)
        print "FAIL", name, failed[name]
    if (status != 0 && failures == 0)
        print "FAIL", module, "with status", status
    if (status == 0 && !has_ended)
        print "SKIP", module
    for (count = 0; count < skipped; count++)
        print "SKIP", module
    for (count = skipped + failures; count < ran; count++)
        print "PASS", module
}
