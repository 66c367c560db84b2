#!/usr/bin/env bash
# Remakes the formula finder and the models `layout` and `labels`. About 30 minutes on one core.
# With FROM_SCRATCH=1 it also remakes what they build on: the scorers for line breaks and word spaces, and the
# general stage, from which every newly trained layout model starts.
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
generated="Documents generated with LaTeX, Chromium and LibreOffice; some formulas are from im2latex-100k (Anssi Kanervisto)"
papers="Examples of HRDoc (Ma et al., AAAI 2023)"
arxiv="Samples of DocBank (Li et al., 2020): headings from their bookmarks, other lines model-labelled"
tagged="Tagged PDFs among the test files of xberg, PDF-Accessibility-Benchmark, docxide-pdf, olmOCR, Docling, pdfplumber and tabula-java, and of the PDF/UA reference suite"

typeset() { # A few random documents do not compile; they are reported and left out.
    docgram boxes "$work/source" -o "$work/truth" || [ $? -eq 1 ]
}
python recipes/math/generate.py 20000 7 >"$work/formulas.txt"
python recipes/documents/generate.py "$shared" "$work/formulas.txt" "$work/source" 300
typeset
python recipes/documents/office.py "$work/office" 120
python recipes/documents/structured.py "$work/structured" 520
[ -z "${FROM_SCRATCH:-}" ] || python recipes/documents/spacing.py "$shared" "$work/truth" "$work/office"
python recipes/documents/finder.py "$shared" "$work/truth" "$work/office" "$work"/structured/*0.pdf
typeset # again, since the lines, and what the finder makes of them, may have changed

# The two stages of the first pass learn from different documents, so that the second knows how far to trust.
[ -z "${FROM_SCRATCH:-}" ] || python recipes/documents/general.py "$work"/truth/*[02468].xml
python recipes/documents/like_ocr.py "$work/ocr" "$work"/truth/*[79].xml
real=$shared/data/layout/papers/train
credits=(--credit "$generated" --credit "$papers" --credit "$tagged")
# The real papers count three times, or the generated pages would drown them.
docgram train layout "$work"/truth/*[1357].xml "$work/ocr" "$work"/structured/*[13579].pdf \
    "$real" "$real" "$real" "$shared"/data/pdf/tagged/train/*.pdf "${credits[@]}" -o docgram/models/layout.model
# A document whose tags know no heading would teach that there are none.
mapfile -t with_headings < <(grep -l '"heading"' "$shared"/data/pdf/tagged/train/*.json | sed 's/json$/pdf/')
# All templates: the generated documents are too short for validation to show what running heads gain.
docgram train labels "$work"/truth/*[0-5].xml "$work/ocr" "$work/structured" "$real" "${with_headings[@]}" \
    "$shared/data/pdf/arxiv/train" "${credits[@]}" --credit "$arxiv" --all-templates -o docgram/models/labels.model
