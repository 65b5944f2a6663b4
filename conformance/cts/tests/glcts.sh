#!/bin/sh
# Stands in for glcts: the last component of a case's name says how it goes.
for argument; do
    case $argument in
        --deqp-case=*) cases=${argument#*=} ;;
        --deqp-caselist-file=*) cases=$(cat "${argument#*=}") ;;
        --deqp-log-filename=*) log=${argument#*=} ;;
    esac
done
echo '<Text>Stand-in 1.0</Text><Result StatusCode="Pass">Pass</Result>' > "$log"
for name in $cases; do
    echo "Test case '$name'.."
    case ${name##*.} in
        fail) echo "  Fail (Too dark)" ;;
        long) printf '  Fail (First line\nSecond line)\n' ;;
        unsupported) echo "  NotSupported (No such extension)" ;;
        crash) echo "Out of luck" >&2; kill -KILL $$ ;;
        hang) exec sleep 60 ;;
        *) echo "  Pass (Pass)" ;;
    esac
done
