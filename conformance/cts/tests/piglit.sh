#!/bin/sh
# Stands in for wflinfo, and for a program that links libpiglitutil_gles2.so.0.
case $1 in
    --platform) echo "OpenGL renderer string: Stand-in 1.0" ;;
    fail) echo "Too dark"; echo 'PIGLIT: {"result": "fail" }'; exit 1 ;;
    partly) echo 'PIGLIT: {"subtest": {"edges" : "fail"}}'; echo 'PIGLIT: {"result": "pass" }' ;;
    crash) echo "Out of luck" >&2; kill -KILL $$ ;;
    *) echo "PIGLIT: {\"result\": \"$1\" }" ;;
esac
