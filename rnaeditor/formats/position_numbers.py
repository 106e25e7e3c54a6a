"""Numbers within a sequence: which digits may be position numbers, and whether they really count the residues."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from rnaeditor.model.alphabet import is_clean, without_gaps

# A number of its own, or several digits at either end of a word. A single digit beside a letter is a modified base.
_NUMBER = re.compile(r"(?<!\S)[0-9]+(?!\S)|(?<=[-.])[0-9](?=\s)|(?<!\S)[0-9]{2,}|(?<![0-9])[0-9]{2,}+(?!\S)")
_END_LABELS = re.compile(r"^\s*5['′’]\s?-?|-?\s?3['′’]\s*$")
_MOST_DIGITS = 15


class Number(NamedTuple):
    value: int
    # How many characters of the sequence stand before it.
    offset: int
    line: int


def split_numbers(text: str, line: int = 0) -> tuple[str, tuple[Number, ...]]:
    """A line of sequence without its spaces, numbers and the labels 5' and 3', and those numbers."""
    if is_clean(unspaced := "".join(text.split())):
        return unspaced, ()
    text = _END_LABELS.sub("", text) if "3" in text or "5" in text else text
    words = text.split()
    # Where each residue is a word, a digit among them is one too.
    if len(words) > 2 and len(words) == sum(map(len, words)) and words[0].isalpha() and words[-1].isalpha():
        return "".join(words), ()
    kept, numbers, length, start = [], [], 0, 0
    for found in _NUMBER.finditer(text):
        kept.append("".join(text[start : found.start()].split()))
        length, start = length + len(kept[-1]), found.end()
        numbers.append(Number(int(found.group()[:_MOST_DIGITS]), length, line))
    return "".join([*kept, *text[start:].split()]), tuple(numbers)


def first_miscount(numbers: Sequence[Number], text: str) -> Number | None:
    """The first number that does not count the residues or the columns of the text, or None if all do.

    A number may be that of the residue before it or after it. Counting starts at 1, or, if two numbers confirm each
    other, anywhere and in either direction, as the coordinates of a genome do.
    """
    columns = [number.offset for number in numbers]
    residues = list(accumulate(len(without_gaps(text[start:stop])) for start, stop in pairwise([0, *columns])))
    agreeing = 0
    for counts in (residues, columns):
        for direction in (1, -1):
            starts = [number.value - direction * count for number, count in zip(numbers, counts, strict=True)]
            lowest = {0} if counts[0] == counts[-1] else {starts[0] - 1, starts[0]}
            for low in lowest if direction > 0 or counts[0] != counts[-1] else ():
                fitting = next((at for at, start in enumerate(starts) if start - low not in (0, 1)), len(starts))
                agreeing = max(agreeing, fitting)
    return numbers[agreeing] if agreeing < len(numbers) else None
