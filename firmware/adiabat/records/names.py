"""Keys and words that are stored as their place in this table, to save flash.

The table is part of the stored format: add names at the end only. Any other text is spelled out.
The first 64 take one byte as values; the first 255 take one byte as keys.
"""

# fmt: off
NAMES = (
    "start", "document", "log", "trace", "rows", "format", "identity", "last_run", "restoring",
    "count", "fire_s", "step_s", "bucket", "head", "drive",
)
# fmt: on
