#!/usr/bin/env bash
# Remakes the model `historical`. About 3 minutes on one core.
# Usage: recipes/historical.sh SHARED
set -euo pipefail
data=$(realpath "${1:?give the folder of the real data}")/data/layout
cd "$(dirname "$0")/.."
docgram train layout "$data/books/train" "$data/newspapers/train" -o docgram/models/historical.model \
    --credit "OCR-D/gt_structure_text: Matthias Boenig, OCR-D and Deutsches Textarchiv (CC BY-SA 4.0)" \
    --credit "UB-Mannheim/reichsanzeiger-gt: Mannheim University Library (CC0)"
