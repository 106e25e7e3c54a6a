"""Newick trees. Biopython's parser and writer recurse, which the deep trees of large families exceed."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.tree import Tree

_TOKEN = re.compile(r"\s+|\[[^\[\]]*\]|'(?:[^']|'')*'|[(),:;]|[^\s()\[\],:;']+|.", re.DOTALL)
_PLAIN_NAME = re.compile(r"[^\s()\[\],:;']+")


@dataclass
class _Node:
    children: list[int] = field(default_factory=list)
    name: str = ""
    length: float = 0.0


def detect(head: str) -> bool:
    return re.match(r"\s*(\[[^\[\]]*\]\s*)?\([\s(]*[^\s().<>\[\]{}][^()]*[,:]", head) is not None


def read_file(text: str, contents: Contents) -> None:
    _parse(text)
    tokens = [token for token in _TOKEN.findall(text) if not token.isspace()]
    if ";" in tokens and "(" in tokens[tokens.index(";") :]:
        contents.notice("Only the first tree was read.")
    contents.attachment = Attachment(newick=text.strip())


def read(text: str, names: Sequence[str]) -> Tree:
    """The tree with leaf k for `names[k]`. Other leaves are pruned, and a node of many children is resolved."""
    numbers = {name: number for number, name in enumerate(names)}
    joins: list[tuple[int, int]] = []
    lengths = [0.0] * len(names)
    # What each parsed node became, or None if no row is below it.
    became: list[int | None] = []
    placed = set()
    for node in _parse(text):
        below = [number for child in node.children if (number := became[child]) is not None]
        leaf = None if node.children else numbers.get(node.name, numbers.get("_".join(node.name.split())))
        if leaf is not None:
            if leaf in placed:
                raise RnaEditorError(f"The tree has two leaves named {node.name}.")
            placed.add(leaf)
            below = [leaf]
        for other in below[1:]:
            joins.append((below[0], other))
            below[0] = len(lengths)
            lengths.append(0.0)
        if below:
            lengths[below[0]] += node.length
        became.append(below[0] if below else None)
    missing = [name for number, name in enumerate(names) if number not in placed]
    if missing:
        more = f", nor for {len(missing) - 1} more rows" if len(missing) > 1 else ""
        raise RnaEditorError(f"The tree has no leaf for {missing[0]}{more}.")
    return Tree(tuple(joins), (*lengths[:-1], 0.0))


def write(tree: Tree, names: Sequence[str]) -> str:
    parts = []
    waiting: list[int | str] = [tree.root]
    while waiting:
        node = waiting.pop()
        if isinstance(node, str):
            parts.append(node)
            continue
        length = "" if node == tree.root else f":{tree.lengths[node]:.6g}"
        if node < tree.leaf_count:
            parts.append(quoted(names[node]) + length)
        else:
            left, right = tree.joins[node - tree.leaf_count]
            waiting += [f"){length}", right, ",", left, "("]
    return "".join(parts) + ";\n"


def quoted(name: str) -> str:
    return name if _PLAIN_NAME.fullmatch(name) else "'" + name.replace("'", "''") + "'"


def _parse(text: str) -> list[_Node]:
    """The nodes of the first tree, each after its children."""
    done: list[_Node] = []
    parents: list[_Node] = []
    node, previous = _Node(), ""
    for found in _TOKEN.finditer(text):
        token = found.group()
        if token.isspace() or (token[0] == "[" and len(token) > 1):
            continue
        if token == ";":
            break
        if previous == ":":
            node.length = _length(token, text, found.start())
        elif token == "(" and previous in ("", "(", ","):
            parents.append(node)
            node = _Node()
        elif token in ",)" and parents:
            parents[-1].children.append(len(done))
            done.append(node)
            node = parents.pop() if token == ")" else _Node()
        elif token in ("(", ")", ",", "[", "]", "'"):
            raise _fault(f"The tree has a stray {token!r}.", text, found.start())
        elif token != ":":
            word = token[1:-1].replace("''", "'") if token[0] == "'" else token
            node.name = f"{node.name} {word}".lstrip()
        previous = token
    if parents:
        raise _fault("The tree ends before all its brackets are closed.", text, len(text.rstrip()))
    return [*done, node]


def _length(token: str, text: str, position: int) -> float:
    try:
        length = float(token)
    except ValueError:
        length = math.nan
    if not math.isfinite(length):
        raise _fault(f"The branch length {token!r} is not a number.", text, position)
    return max(length, 0.0)


def _fault(cause: str, text: str, position: int) -> RnaEditorError:
    return RnaEditorError(cause, line=text.count("\n", 0, position) + 1)
