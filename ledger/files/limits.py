"""The bounds on input. Each is above what a retailer of a million accounts brings."""

MEGABYTE = 1 << 20

CSV_BYTES = 4096 * MEGABYTE
LINE_BYTES = MEGABYTE // 4
TARIFF_BYTES = MEGABYTE
KEY_PARTS = 20

WORKBOOK_BYTES = 256 * MEGABYTE
UNPACKED_BYTES = 2048 * MEGABYTE
# A sheet is held as a full rectangle, so one stray cell far away costs as much as a full sheet.
SHEET_CELLS = 30_000_000
# So a workbook may have only this many empty cells, and so many more for each one that is filled.
EMPTY_CELLS, EMPTY_CELLS_EACH = 2_000_000, 30
# Excel packs a sheet to about a tenth. A small workbook may unpack to any multiple of its size.
PACKING_RATIO, SMALL_UNPACKED_BYTES = 100, 16 * MEGABYTE
# The styles, and every other part that describes a workbook and holds none of its cells.
DESCRIPTION_BYTES = 16 * MEGABYTE
# A text that many cells share is copied for each of them.
SHARED_TEXT_CHARACTERS = 100_000_000

HEADER_ROWS = 50
HEADER_COLUMNS = 2000
CELL_CHARACTERS = 500
ID_CHARACTERS = 64

FIRST_YEAR = 1950
LAST_YEAR = 2100

DECIMAL_PLACES = 6
NUMBER_DIGITS = 9
INDEX_DIGITS = 7
YEN_DIGITS = 10
