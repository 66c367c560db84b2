#!/usr/bin/env bash
# Remakes what is learned from real collections: the model that mends OCR lines, the graph network, and the
# model `historical`. About 12 minutes on one core.
# Usage: recipes/historical.sh SHARED [WORK]
# Needs PyTorch (its CPU build will do), and Tesseract with the language frk.
set -euo pipefail
shared=$(realpath "${1:?give the folder of the real data}")
work=$(realpath -m "${2:-build/historical}")
data=$shared/data
cd "$(dirname "$0")/.."
mkdir -p "$work"

for scan in $(printf '%s\n' "$data"/grid/scans/train/*.png | awk 'NR % 2'); do
    OMP_THREAD_LIMIT=1 tesseract "$scan" "$work/$(basename "$scan" .png)" -l frk hocr
done
python recipes/collections/mending.py "$shared" "$work"
python recipes/collections/network.py "$shared"
# A newspaper page has the lines of twenty book pages, so a few stand for all. The network has seen the rest.
newspapers=$(printf '%s\n' "$data"/layout/newspapers/train/*.xml | awk 'NR % 4 == 0')
docgram train layout "$data"/layout/{books,prints}/train $newspapers "$data"/ocr/train/{truth,hocr} \
    -o docgram/models/historical.model \
    --credit "OCR-D/gt_structure_text: Matthias Boenig, OCR-D and Deutsches Textarchiv (CC BY-SA 4.0)" \
    --credit "ulb-groundtruth-eval-odem-ger: ULB Sachsen-Anhalt (CC BY-SA 4.0)" \
    --credit "UB-Mannheim/reichsanzeiger-gt: Mannheim University Library (CC0)"
