"""How large an input may be. Each limit is several times what real collections hold."""

MAX_FILE_BYTES = 1 << 30
MAX_TEXT_BYTES = 256 << 20  # XML, hOCR, JSON and tables, which take far more room in memory than on disk
MAX_ITEMS = 5_000_000  # tags, rows or JSON objects in one file
MAX_DEPTH = 2000  # of elements inside each other
MAX_LINES = 20_000  # on one page
MAX_PIECES = 200_000  # words or characters on one page that have to be grouped into lines
MAX_COORDINATE = 1e9
MAX_PIXELS = 150_000_000  # of one page
MAX_FRAMES = 10_000  # of one image file
