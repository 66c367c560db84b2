#!/usr/bin/env bash
# Gives docgram/models/math.model its reader of scans, trained on generated wear and older typefaces.
# Run it after recipes/math.sh and before recipes/scans.sh. Needs TeX Live with texlive-fonts-extra.
# Usage: recipes/ink.sh SHARED [WORK]
set -euo pipefail
shared=$(realpath "${1:?usage: recipes/ink.sh SHARED [WORK]}")
root=$(realpath "$(dirname "$0")/..")
mkdir -p "${2:-build/ink}"
cd "${2:-build/ink}"
export OPENBLAS_NUM_THREADS=1
source "$root/recipes/math/boxes.sh"

any_print=(--family all --dpi 120 --dpi 150 --dpi 200 --dpi 200 --dpi 240 --dpi 300 --dpi 300 --dpi 300 --dpi 400 --dpi 600)
usual_print=(--points 12 --points 10 --points 11 --dpi 150 --dpi 200 --dpi 200 --dpi 240 --dpi 300 --dpi 300)

sed -n 5001,10000p "$preprints" | boxes train usual-preprints "${usual_print[@]}" --mode display --seed 16
generate 1000 17 --charts | boxes train usual-charts "${usual_print[@]}" --seed 17
generate 1000 18 | boxes train usual-generated "${usual_print[@]}" --seed 18
generate 4400 11 | boxes train generated "${any_print[@]}" --seed 11
generate 4400 12 --charts | boxes train charts "${any_print[@]}" --seed 12
sed -n 10001,12200p "$preprints" | boxes train preprints "${any_print[@]}" --seed 13

python "$root/recipes/math/ink.py" train "$root/docgram/models/math.model"
