"""The font families in which formulas can be typeset: a preamble for each."""

_T1 = r"\usepackage[T1]{fontenc}"
_AMS = r"\usepackage{amssymb}"
_SCRIPT = r"\usepackage{mathrsfs}"
_TEXT_LETTERS = r"\usepackage[italic,defaultmathsizes]{mathastext}"

FAMILIES = {
    "computer-modern": _AMS + _SCRIPT,
    "cm-super": _T1 + _AMS + _SCRIPT,
    "latin-modern": _T1 + r"\usepackage{lmodern}" + _AMS + _SCRIPT,
    "times-text": _T1 + r"\usepackage{times}" + _AMS + _SCRIPT,
    "mathptmx": _T1 + _AMS + r"\usepackage{mathptmx}" + _SCRIPT,
    "txfonts": _T1 + _AMS + r"\usepackage{txfonts}" + _SCRIPT,
    "newtx": _T1 + r"\usepackage{newtxtext,newtxmath}" + _SCRIPT,
    "mathpazo": _T1 + r"\usepackage{mathpazo}" + _AMS + _SCRIPT,
    "pxfonts": _T1 + _AMS + r"\usepackage{pxfonts}" + _SCRIPT,
    "euler": _T1 + r"\usepackage{palatino}" + _AMS + r"\usepackage{eulervm}" + _SCRIPT,
    "euler-digits": _T1 + r"\usepackage{mathpazo}" + _AMS + r"\usepackage[euler-digits]{eulervm}" + _SCRIPT,
    "kepler": _T1 + _AMS + r"\usepackage{kpfonts}",
    "charter": _T1 + r"\usepackage[charter]{mathdesign}",
    "libertinus": _T1 + r"\usepackage{libertine}" + _AMS + r"\usepackage{libertinust1math}",
    "libertine-newtx": _T1 + r"\usepackage{libertine}\usepackage[libertine]{newtxmath}" + _SCRIPT,
    "fourier": _T1 + _AMS + r"\usepackage{fourier}" + _SCRIPT,
    "stix": _T1 + r"\usepackage{stix}",
    # The faces of older books and journals.
    "heavy-modern": _T1 + r"\usepackage{mlmodern}" + _AMS + _SCRIPT,
    "old-standard": _T1 + r"\usepackage{OldStandard}" + _AMS + _SCRIPT + _TEXT_LETTERS,
    "century": _T1 + _AMS + r"\usepackage{fouriernc}" + _SCRIPT,
    "baskerville": _T1 + r"\usepackage{Baskervaldx}\usepackage[baskervaldx]{newtxmath}" + _SCRIPT,
    "garamond": _T1 + r"\usepackage{ebgaramond}\usepackage[ebgaramond]{newtxmath}" + _SCRIPT,
}
