"""The symbols of printed mathematics. A symbol's name is the LaTeX that prints it."""

import string
import unicodedata
from functools import cache

from docgram.records import record

UNREADABLE = r"\boxed{?}"
FRACTION_BAR = r"\frac"
RADICAL = r"\sqrt"

_GREEK = """alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ
iota ι kappa κ varkappa ϰ lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς
tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π
Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω"""

# Pairs of name and character, by kind. A name of several letters is a command.
_BY_KIND = {
    "letter": _GREEK + " ell ℓ hbar ℏ imath ı jmath ȷ wp ℘ Re ℜ Im ℑ aleph ℵ beth ℶ partial ∂ eth ð",
    "ordinary": r"""infty ∞ nabla ∇ forall ∀ exists ∃ nexists ∄ neg ¬ emptyset ∅ varnothing ⌀
        top ⊤ angle ∠ measuredangle ∡ triangle △ triangledown ▽ square □ blacksquare ■ lozenge ◊
        flat ♭ natural ♮ sharp ♯ clubsuit ♣ diamondsuit ♢ heartsuit ♡ spadesuit ♠ complement ∁
        mho ℧ checkmark ✓ / / backslash \ \# # \% % \& & \$ $ \_ _ @ @ ! ! ? ? \S § \P ¶
        ldots … cdots ⋯ vdots ⋮ ddots ⋱ prime ′ \text{-} ‐ not ̸""",
    "punctuation": ", , ; ; . .",
    "binary": """+ + - − pm ± mp ∓ times × div ÷ cdot ⋅ * ∗ star ⋆ circ ∘ bullet ∙ cap ∩ cup ∪
        sqcap ⊓ sqcup ⊔ uplus ⊎ vee ∨ wedge ∧ oplus ⊕ ominus ⊖ otimes ⊗ oslash ⊘ odot ⊙ dagger †
        ddagger ‡ wr ≀ amalg ⨿ diamond ⋄ triangleleft ◃ triangleright ▹ ltimes ⋉ rtimes ⋊
        boxplus ⊞ boxtimes ⊠ intercal ⊺ smallsetminus ∖ bigcirc ◯ circledast ⊛ lessdot ⋖ gtrdot ⋗""",
    "relation": """= = < < > > : : leq ≤ geq ≥ leqslant ⩽ geqslant ⩾ leqq ≦ geqq ≧ neq ≠ equiv ≡
        sim ∼ simeq ≃ approx ≈ cong ≅ asymp ≍ doteq ≐ triangleq ≜ propto ∝ ll ≪ gg ≫ lesssim ≲
        gtrsim ≳ prec ≺ succ ≻ preceq ⪯ succeq ⪰ subset ⊂ supset ⊃ subseteq ⊆ supseteq ⊇
        subsetneq ⊊ supsetneq ⊋ sqsubseteq ⊑ sqsupseteq ⊒ in ∈ ni ∋ notin ∉ perp ⊥ vdash ⊢ dashv ⊣
        models ⊨ Vdash ⊩ nmid ∤ nleq ≰ ngeq ≱ nsim ≁ ncong ≇ nsubseteq ⊈ \\not\\equiv ≢
        \\not\\subset ⊄ smile ⌣ frown ⌢ bowtie ⋈ trianglelefteq ⊴ therefore ∴ because ∵
        to → leftarrow ← leftrightarrow ↔ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ mapsto ↦
        longrightarrow ⟶ longleftarrow ⟵ longleftrightarrow ⟷ Longrightarrow ⟹ Longleftarrow ⟸
        Longleftrightarrow ⟺ longmapsto ⟼ hookrightarrow ↪ hookleftarrow ↩ twoheadrightarrow ↠
        uparrow ↑ downarrow ↓ updownarrow ↕ Uparrow ⇑ Downarrow ⇓ nearrow ↗ searrow ↘ swarrow ↙
        nwarrow ↖ rightharpoonup ⇀ rightleftharpoons ⇌ rightleftarrows ⇄ rightsquigarrow ⇝
        upharpoonright ↾""",
    "open": r"( ( [ [ \{ { langle ⟨ lfloor ⌊ lceil ⌈",
    "close": r") ) ] ] \} } rangle ⟩ rfloor ⌋ rceil ⌉",
    "fence": r"| | \| ‖",
    "operator": """sum ∑ prod ∏ coprod ∐ int ∫ iint ∬ iiint ∭ oint ∮ bigcup ⋃ bigcap ⋂ bigsqcup ⨆
        bigvee ⋁ bigwedge ⋀ bigoplus ⨁ bigotimes ⨂ bigodot ⨀ biguplus ⨄""",
    "accent": """hat ^ tilde ~ bar ¯ vec ⃗ dot ˙ ddot ¨ check ˇ breve ˘ acute ´ grave ` mathring ˚
        overline ‾ overbrace ⏞ overleftarrow ⃖ overleftrightarrow ⃡""",
    "underaccent": "underline ̲ underbrace ⏟",
    "bar": "frac ─",
    "radical": "sqrt √",
}

# Other spellings of the same ink.
ALIASES = {
    f"\\{alias}": name
    for name, aliases in {
        r"\leq": "le", r"\geq": "ge", r"\neq": "ne", r"\to": "rightarrow", r"\leftarrow": "gets",
        r"\wedge": "land", r"\vee": "lor", r"\neg": "lnot", "*": "ast", ":": "colon",
        "|": "vert mid lvert rvert arrowvert", r"\|": "Vert parallel lVert rVert", r"\perp": "bot",
        r"\backslash": "setminus", r"\triangle": "bigtriangleup", r"\dagger": "dag", "[": "lbrack",
        r"\triangledown": "bigtriangledown", r"\ddagger": "ddag", "]": "rbrack", r"\{": "lbrace",
        r"\}": "rbrace", r"\ni": "owns", r"\square": "Box", r"\Longleftrightarrow": "iff",
        r"\Longrightarrow": "implies", r"\Longleftarrow": "impliedby", ".": "ldotp",
        r"\ldots": "dots dotsc dotso", r"\cdots": "dotsb dotsm dotsi", r"\cdot": "cdotp",
        r"\hat": "widehat", r"\tilde": "widetilde", r"\vec": "overrightarrow", r"\hbar": "hslash",
        r"\triangleleft": "lhd vartriangleleft", r"\triangleright": "rhd vartriangleright",
        r"\models": "vDash", r"\Gamma": "varGamma", r"\Delta": "varDelta", r"\Phi": "varPhi",
        r"\Omega": "varOmega", r"\Psi": "varPsi", r"\Sigma": "varSigma", r"\Lambda": "varLambda",
    }.items()
    for alias in aliases.split()
}  # fmt: skip

_FUNCTIONS = """arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom inf ker lg lim liminf
limsup ln log max min Pr sec sin sinh sup tan tanh"""
FUNCTIONS = frozenset(_FUNCTIONS.split())
FUNCTIONS_WITH_LIMITS = frozenset(["det", "gcd", "inf", "lim", "liminf", "limsup", "max", "min", "Pr", "sup"])

LIGATURES = ("ff", "fi", "fl")  # one glyph each in upright words

# Each alphabet's command, its characters, and its MathML variant.
ALPHABETS = {
    "mathrm": (string.ascii_letters, "normal"),
    "mathbf": (string.ascii_letters + string.digits, "bold"),
    "boldsymbol": (string.ascii_letters, "bold-italic"),
    "mathsf": (string.ascii_letters, "sans-serif"),
    "mathtt": (string.ascii_letters, "monospace"),
    "mathcal": (string.ascii_uppercase, "script"),
    "mathscr": (string.ascii_uppercase, "script"),
    "mathbb": (string.ascii_uppercase, "double-struck"),
    "mathfrak": (string.ascii_letters, "fraktur"),
}


@record(frozen=True, slots=True)
class Symbol:
    name: str
    character: str
    kind: str
    alphabet: str = ""  # the command of ALPHABETS that the name starts with
    bare: str = ""  # the name without that command


def _pairs(table: str) -> list[tuple[str, str]]:
    words = table.split()
    return [
        ("\\" + name if name.isalpha() else name, character)
        for name, character in zip(words[::2], words[1::2], strict=True)
    ]


def _all_symbols() -> dict[str, Symbol]:
    found = [Symbol(letter, letter, "letter") for letter in string.ascii_letters]
    found += [Symbol(digit, digit, "digit") for digit in string.digits]
    for kind, table in _BY_KIND.items():
        found += [Symbol(name, character, kind) for name, character in _pairs(table)]
    for alphabet, (characters, _) in ALPHABETS.items():
        kind = "upright" if alphabet == "mathrm" else "letter"
        found += [Symbol(f"\\{alphabet}{{{c}}}", c, kind, alphabet, c) for c in characters]
    found += [Symbol(f"\\mathrm{{{pair}}}", pair, "upright", "mathrm", pair) for pair in LIGATURES]
    for name, character in _pairs(_GREEK):
        found.append(Symbol(f"\\boldsymbol{{{name}}}", character, "letter", "boldsymbol", name))
    found.append(Symbol(UNREADABLE, "\ufffd", "ordinary"))
    return {symbol.name: symbol for symbol in found}


SYMBOLS = _all_symbols()


@cache
def describe(name: str) -> Symbol:
    """The symbol of that name. One that a user added is ordinary, and has no character."""
    if name not in SYMBOLS and (negated := SYMBOLS.get(name.removeprefix(r"\not").strip())):
        return Symbol(name, negated.character + "\u0338", "relation")
    return SYMBOLS.get(name) or Symbol(name, name, "ordinary")


def in_alphabet(name: str, alphabet: str) -> str:
    """The symbol as `alphabet` prints it; unchanged where the alphabet lacks it."""
    styled = f"\\{alphabet}{{{name}}}"
    return styled if styled in SYMBOLS else name


_UNICODE_STYLES = (
    ("DOUBLE-STRUCK", "mathbb"), ("FRAKTUR", "mathfrak"), ("BLACK-LETTER", "mathfrak"),
    ("SCRIPT", "mathcal"), ("SANS-SERIF", "mathsf"), ("MONOSPACE", "mathtt"),
    ("BOLD ITALIC", "boldsymbol"), ("BOLD", "mathbf"),
)  # fmt: skip
_SAME_CHARACTER = dict(
    zip(
        "-–—·•◦°*∣∥∆Ωµ∶'’〈〉〈〉⧵ˆ\u0302˜\u0303ˉ\u0304\u0305\u0307\u0308\u030c\u0306\u0301\u0300\u030a⟂ħ∊☐◻⊲⊳",
        "−−−⋅∙∘∘∗|‖ΔΩμ:′′⟨⟩⟨⟩\\^^~~¯¯¯˙¨ˇ˘´`˚⊥ℏ∈□□◃▹",
        strict=True,
    )
)
_BY_CHARACTER = {s.character: s.name for s in SYMBOLS.values() if not s.alphabet}


def from_unicode(character: str, alphabet: str) -> str | None:
    """The symbol for a character of a font whose Latin letters belong to `alphabet`."""
    if name := _BY_CHARACTER.get(_SAME_CHARACTER.get(character, character)):
        if alphabet == "mathbf" and name.startswith("\\"):
            alphabet = "boldsymbol"
        return in_alphabet(name, "mathbf" if name.isdigit() and "bold" in alphabet else alphabet)
    if (letters := unicodedata.normalize("NFKC", character)) in LIGATURES:
        return in_alphabet(letters, "mathrm")
    # A mathematical alphanumeric: Unicode records the plain character as its one-step form.
    decomposition = unicodedata.decomposition(character).split()
    if len(decomposition) == 2 and decomposition[0] == "<font>":
        title = unicodedata.name(character)
        style = next((command for word, command in _UNICODE_STYLES if word in title), "")
        return from_unicode(chr(int(decomposition[1], 16)), style)
    return None
