"""The margins in millimetres, the colours, and the sizes of type in points."""

LEFT, RIGHT, TOP, BOTTOM = 16.0, 194.0, 14.0, 280.0
INK, GREY, RULE = (25, 25, 25), (90, 96, 104), (186, 194, 203)
BLUE, PALE, MIDDLE, WHITE = (23, 66, 115), (234, 240, 247), (150, 178, 208), (255, 255, 255)
BODY, SMALL = 8.5, 7.2
