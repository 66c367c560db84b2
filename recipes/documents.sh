#!/usr/bin/env bash
# Remakes all that is learned from generated documents: line breaks and word spaces, the formula finder, the
# general stage of the layout task, and the models `layout` and `labels`. About 20 minutes on one core.
# Usage: recipes/documents.sh SHARED [WORK]
# Needs TeX Live, Chromium and LibreOffice; on Debian, beside the packages in .ci/run:
# texlive-fonts-extra texlive-publishers
# texlive-science texlive-lang-german texlive-lang-french texlive-lang-spanish cm-super
# fonts-crosextra-caladea fonts-dejavu-extra fonts-ebgaramond fonts-lato fonts-linuxlibertine fonts-lmodern
# fonts-open-sans fonts-opensymbol fonts-roboto-unhinted fonts-urw-base35
set -euo pipefail
shared=$(realpath "${1:?give the folder of the real data}")
work=$(realpath -m "${2:-build/documents}")
cd "$(dirname "$0")/.."
mkdir -p "$work"
generated="Documents generated with LaTeX; some of their formulas are from im2latex-100k (Anssi Kanervisto)"
papers="Examples of HRDoc (Ma et al., AAAI 2023)"
arxiv="Samples of DocBank (Li et al., 2020): headings from their bookmarks, other lines model-labelled"

typeset() { # A few random documents do not compile; they are reported and left out.
    docgram boxes "$work/source" -o "$work/truth" || [ $? -eq 1 ]
}
python recipes/math/generate.py 20000 7 >"$work/formulas.txt"
python recipes/documents/generate.py "$shared" "$work/formulas.txt" "$work/source" 300
typeset
python recipes/documents/office.py "$work/office" 120
python recipes/documents/spacing.py "$shared" "$work/truth" "$work/office"
python recipes/documents/finder.py "$shared" "$work/truth" "$work/office"
typeset # again, since the lines, and what the finder makes of them, may have changed

# The two stages of the first pass learn from different documents, so that the second knows how far to trust.
python recipes/documents/general.py "$work"/truth/*[02468].xml
python recipes/documents/like_ocr.py "$work/ocr" "$work"/truth/*9.xml
docgram train layout "$work"/truth/*[1357].xml "$work/ocr" "$shared/data/layout/papers/train" \
    --credit "$generated" --credit "$papers" -o docgram/models/layout.model
# All templates: the generated documents are too short for validation to show what running heads gain.
docgram train labels "$work"/truth/*[0-4].xml "$work/ocr" "$shared/data/layout/papers/train" \
    "$shared/data/pdf/arxiv/train" --credit "$generated" --credit "$papers" --credit "$arxiv" \
    --all-templates -o docgram/models/labels.model
