#!/usr/bin/env bash
# Makes docgram/pipeline/scans/finder.model. Run it again whenever the math model's reader of images changes.
# Needs Tesseract with tesseract-ocr-frk, and the TeX packages that recipes/documents.sh names.
# Usage: recipes/scans.sh SHARED [WORK]
set -euo pipefail
shared=$(realpath "${1:?usage: recipes/scans.sh SHARED [WORK]}")
work=$(realpath -m "${2:-build/scans}")
cd "$(dirname "$0")/.."
mkdir -p "$work"
export OPENBLAS_NUM_THREADS=1

python recipes/math/generate.py 20000 7 >"$work/formulas.txt"
python recipes/documents/generate.py "$shared" "$work/formulas.txt" "$work/source" 70
python recipes/scans/pages.py "$shared" "$work/source" "$work/pages"
python recipes/scans/finder.py "$work/pages"
