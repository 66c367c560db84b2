#!/usr/bin/env bash
# Makes docgram/models/math.model and grammars/math.grammar. Needs TeX Live with texlive-fonts-extra.
# Usage: recipes/math.sh SHARED [WORK]
set -euo pipefail
shared=$(realpath "${1:?usage: recipes/math.sh SHARED [WORK]}")
root=$(realpath "$(dirname "$0")/..")
mkdir -p "${2:-build/math}"
cd "${2:-build/math}"
export OPENBLAS_NUM_THREADS=1

preprints=$shared/data/math/im2latex/train/more-formulas.txt
generate() { python "$root/recipes/math/generate.py" "$@"; }
any_print=(--family all --dpi 100 --dpi 120 --dpi 150 --dpi 175 --dpi 200 --dpi 240 --dpi 300)
usual_print=(--points 12 --points 12 --points 10 --points 11 --mode display --dpi 150 --dpi 180 --dpi 200 --dpi 200 --dpi 220)

# Reads formulas and typesets them, once. Status 1 only says that some formulas were skipped.
boxes() {
    local folder=$1 name=$2
    shift 2
    cat >"$name.txt"
    [ -d "$folder/$name" ] || docgram boxes "$name.txt" -o "$folder" "$@" 2>"$name.log" || [ $? = 1 ]
    tail -n 1 "$name.log"
}

generate 10200 1 | boxes train generated "${any_print[@]}" --seed 1
generate 6800 2 --charts | boxes train charts "${any_print[@]}" --seed 2
sed -n 1001,5000p "$preprints" | boxes train preprints "${any_print[@]}" --seed 3
generate 680 4 | boxes held-out new-generated "${any_print[@]}" --seed 4
sed -n 1,1000p "$preprints" | boxes held-out new-preprints "${any_print[@]}" --seed 5
sed -n '5001,$p' "$preprints" | boxes train usual-preprints "${usual_print[@]}" --seed 6
generate 1600 7 --charts | boxes train usual-charts "${usual_print[@]}" --seed 7
generate 2000 8 | boxes train usual-generated "${usual_print[@]}" --seed 8
