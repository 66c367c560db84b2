# Shared by the recipes that typeset formulas. They set `shared` and `root`.
preprints=$shared/data/math/im2latex/train/more-formulas.txt
generate() { python "$root/recipes/math/generate.py" "$@"; }

# Reads formulas and typesets them, once. Status 1 only says that some formulas were skipped.
boxes() {
    local folder=$1 name=$2
    shift 2
    cat >"$name.txt"
    [ -d "$folder/$name" ] || docgram boxes "$name.txt" -o "$folder" "$@" 2>"$name.log" || [ $? = 1 ]
    tail -n 1 "$name.log"
}
