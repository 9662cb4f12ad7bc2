"""The bounds on input. Each is above what a retailer of a million accounts brings."""

MEGABYTE = 1 << 20

CSV_BYTES = 4096 * MEGABYTE
LINE_BYTES = MEGABYTE // 4
TARIFF_BYTES = MEGABYTE

WORKBOOK_BYTES = 256 * MEGABYTE
UNPACKED_BYTES = 2048 * MEGABYTE
# A sheet is held as a full rectangle, so one stray cell far away costs as much as a full sheet.
SHEET_CELLS = 30_000_000

HEADER_ROWS = 50
CELL_CHARACTERS = 500
ID_CHARACTERS = 64

FIRST_YEAR = 1950
LAST_YEAR = 2100

DECIMAL_PLACES = 6
NUMBER_DIGITS = 9
INDEX_DIGITS = 7
YEN_DIGITS = 10
