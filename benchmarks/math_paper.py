"""The paper's Table 4: its grammar, on 180 formulas with 51 symbols. Usage: math_paper.py SHARED

The formulas are the first of im2latex's training part that Table 1 derives, and whose symbols are among
the 51 commonest. Four fifths train, and one fifth tests.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from running import docgram

from docgram.engine.grammar.reader import read_grammar
from docgram.tasks.math.parsing.scheme import Scheme
from docgram.tasks.math.truth import read_formula_truth

FORMULAS, SYMBOLS = 180, 51
MARKUP = {"{", "}", "^", "_", r"\frac", r"\,", r"\;", r"\quad", r"\qquad", "~", "\\"}
UNDERIVABLE = re.compile(
    r"\\(sum|sqrt|bar|hat|tilde|vec|dot|mathrm|mathbf|bf|cal|begin|end|over\w+|[lc]?dots)|&"
)


def chosen_formulas(shared: Path, work: Path) -> list[Path]:
    lines = (shared / "data/math/im2latex/train/more-formulas.txt").read_text(encoding="utf-8").splitlines()
    lines = [line for line in lines if not UNDERIVABLE.search(line)]
    names = [set(re.sub(r"\\(left|right)\b", "", line).split()) - MARKUP for line in lines]
    common = {name for name, _ in Counter(n for own in names for n in sorted(own)).most_common(SYMBOLS)}
    chosen = [line for line, own in zip(lines, names, strict=True) if own <= common]
    (work / "all.txt").write_text("\n".join(chosen[: 2 * FORMULAS]), encoding="utf-8")
    command = [sys.executable, "-m", "docgram", "boxes", work / "all.txt", "--mode", "display", "-o", work]
    subprocess.run(command, capture_output=True)  # a few formulas are skipped
    notation = Scheme.of(read_grammar("math-paper")).notation
    truth = read_formula_truth([str(work / "all")])
    return [Path(item.path) for item in truth if notation.true_tree(item.page.trees[0].root)][:FORMULAS]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        paths = chosen_formulas(Path(sys.argv[1]), work := Path(folder))
        for at, path in enumerate(paths):
            (part := work / ("train" if at % 5 else "test")).mkdir(exist_ok=True)
            for suffix in ".xml", ".png":
                shutil.copy(path.with_suffix(suffix), part)
        run = docgram("train", "math", work / "train", "-g", "math-paper", "-o", work / "model")
        print(f"{len(paths)} formulas; training took {run.seconds:.0f} s")
        print("| | F1 | Precision | Recall | Exact |")
        for part in "train", "test":
            scores = docgram("eval", work / part, "-m", work / "model", "--json").json()
            for source, prefix in ("images", "image_"), ("glyphs", ""):
                names = "production_f1", "production_precision", "production_recall", "exact"
                print(f"| {part}, from {source} |", *(f"{scores[prefix + name]:.2f} |" for name in names))


if __name__ == "__main__":
    main()
