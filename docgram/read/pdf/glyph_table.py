"""The columns of the table of glyphs that the walk over a page gives, and the flags of a glyph."""

BOX, LOOSE_BOX, ORIGIN, SIZE, ANGLE, ADVANCE = slice(0, 4), slice(4, 8), slice(8, 10), 10, 11, 12
CODE, FONT, FLAGS, ORDER, COLOUR, CONTENT_ID, ACTUAL_TEXT = range(13, 20)  # these hold the bits of integers

UNMAPPED = 1  # `code` is the font's own code, not Unicode
HYPHEN = 2  # a hyphen at the end of a line
SPACE_BEFORE = 4  # PDFium saw or guessed a space or a line break before this glyph
INVISIBLE = 8  # drawn without ink, as OCR layers are
LIGATURE_TAIL = 16  # a further character of the previous glyph, with the same box
PRINTED_SPACE_BEFORE = 32  # the content stream has a space character on the left of it
PRINTED_SPACE_AFTER = 64
MIRRORED = 128  # by its matrix; a Type 3 font may undo that
ANNOTATION = 256  # of a form field or of a note written on the page
ARTIFACT = 512  # marked as no part of the document's content
STATED_SPACE = 1024  # an ActualText has a space before it
