#!/bin/sh
# Prints the commit of this source tree, or nothing where that is unknown.
if [ -e .git ]; then
  git describe --always --dirty --exclude '*' 2>/dev/null
elif [ -f .revision ]; then
  cat .revision
fi | tr -cd 'A-Za-z0-9.-'
