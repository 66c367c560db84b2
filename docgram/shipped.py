"""Where the models and grammar files that come with docgram are."""

from pathlib import Path

from docgram.errors import DocgramError

PACKAGE = Path(__file__).parent
MODELS = PACKAGE / "models"
# A wheel has the grammars inside the package; a checkout has them beside it.
GRAMMARS = PACKAGE / "grammars" if (PACKAGE / "grammars").is_dir() else PACKAGE.parent / "grammars"


def find_model(name: str | Path) -> Path:
    return _find(name, MODELS, ".model", "model")


def find_grammar(name: str | Path, suffix: str = ".grammar") -> Path:
    """The file `name`, or else the shipped one of that name."""
    return _find(name, GRAMMARS, suffix, f"{suffix[1:]} file")


def _find(name: str | Path, folder: Path, suffix: str, what: str) -> Path:
    if Path(name).is_file():
        return Path(name)
    shipped = {path.stem: path for path in sorted(folder.glob(f"*{suffix}"))}
    if (stem := str(name).removesuffix(suffix)) in shipped:
        return shipped[stem]
    raise DocgramError(f"no such {what}; give a path or one of: {', '.join(shipped)}", str(name))
