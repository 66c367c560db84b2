#!/usr/bin/env bash
# Remakes the model `table`. About 10 minutes on one core.
# Usage: recipes/tables.sh SHARED [WORK]
# Needs, on Debian, beside the packages in .ci/run: libreoffice-writer fonts-liberation
# fonts-crosextra-carlito fonts-crosextra-caladea fonts-dejavu fonts-open-sans fonts-lato fonts-roboto
set -euo pipefail
shared=$(realpath "${1:?give the folder of the real data}")
work=$(realpath -m "${2:-build/tables}")
cd "$(dirname "$0")/.."
python recipes/tables/generate.py "$work" web 0 16
python recipes/tables/generate.py "$work" latex 0 32
python recipes/tables/generate.py "$work" office 0 6
python recipes/tables/train.py "$shared" "$work" docgram/models/table.model
