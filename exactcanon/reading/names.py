"""The words by which people and breeding software head columns and name parts of a design."""

import re

REPLICATE_WORD = r"rep(?:l|licate|lication)?s?"
_NUMBER = r"(?:_?(?:no|nr|num|number|id|code|name))?"

BLOCK = re.compile(rf"(?:i|inc|incomplete|sub)?_?(?:blocks?|blk|blocc?o?|bloque|blok){_NUMBER}|ibl")
REPLICATE = re.compile(
    rf"(?:{REPLICATE_WORD}|super_?block|wiederholung|wdh|répétition|repetici[oó]n|repetição)"
    rf"{_NUMBER}"
)
PLACE = re.compile(rf"(?:site|location|loc|trial|environment|env|study|experiment|expt){_NUMBER}")
PLOT = re.compile(rf"(?:plots?|units?|positions?|pos|periods?|rows?|col|columns?){_NUMBER}")
ROW = re.compile(rf"rows?{_NUMBER}")
COLUMN = re.compile(rf"(?:cols?|columns?|range){_NUMBER}")
# The surest names come first, and the first that any column has is taken.
TREATMENT = (
    re.compile(r"treatments?|trts?|treats?|variety|varieties|entry|gen|genotype|line"),
    re.compile(
        r"(?:treatment|trt|tmt|variety|entry|entries|gen|geno|genotypes?|line|accession|germplasm"
        rf"|cultivar|hybrid|clone|designation){_NUMBER}"
    ),
    re.compile(
        r"sorte|behandlung|prüfglied|traitement|variété|tratami?ento|variedade?|trattamento"
    ),
)
# Things that may be blocks, though nothing says that they are.
OCCASION = re.compile(
    r"day|week|session|subject|judge|assessor|panell?ist|taster|litter|batch|animal|patient|tray|run"
    r"|lab|machine|operator"
)
_BESIDE_HEADINGS = re.compile(
    r"(?i)contents?|in|of|the|no\.?|number|allocated|assigned|members|elements|points"
)
ORDINAL = re.compile(
    r"first|second|third|(?:four|fif|six|seven|eigh|nin|ten)th|[0-9]+(?:st|nd|rd|th)"
)
FILLER = re.compile(r"(?i)(?:fill|filler|guard|border|discard)(?:[ _-]?(?:plot|[0-9]+))?")


def key(name: str) -> str:
    """
    >>> key("Block No."), key("germplasmName"), key("Rep #")
    ('block_no', 'germplasmname', 'rep')
    """
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def names(pattern: re.Pattern[str], name: str) -> bool:
    return pattern.fullmatch(key(name)) is not None


def names_treatments(name: str) -> bool:
    return any(names(pattern, name) for pattern in TREATMENT)


def names_groups(name: str) -> bool:
    """Tell whether a column is one of blocks, replicates or places."""
    return any(names(pattern, name) for pattern in (BLOCK, REPLICATE, PLACE))


def only_headings(cells: list[str]) -> bool:
    """Tell whether cells have only such words as Block, Treatments and Contents."""
    words = [word for cell in cells for word in cell.split()]
    kinds = (BLOCK, REPLICATE, PLOT, *TREATMENT)
    others = [word for word in words if not any(names(kind, word) for kind in kinds)]
    return len(others) < len(words) and all(map(_BESIDE_HEADINGS.fullmatch, others))
