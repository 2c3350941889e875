"""The stated limits on an instance and its file.

docs/file-format.md lists them. The limits on the digits of a number are in `util.numbers`.
"""

MAX_JOBS = 1_000_000
MAX_PROCESSORS = 10_000
MAX_FILE_BYTES = 128 * 2**20
MAX_NESTING = 20  # lists and mappings inside each other
MAX_VALUES = 12_000_000  # keys, values, lists and mappings, with aliases expanded
MAX_CLOSED_SPANS = 1_000_000  # shifts a week and spans of downtime, summed over the processors
MAX_PRODUCT_PAIRS = 12_000_000  # that `setup.changes` gives a setup for, among the products in use
MAX_DENOMINATOR_DIGITS_WITH_RATES = 2_000  # every distinct rate is one more denominator
MAX_NAME_LENGTH = 1_000  # characters
