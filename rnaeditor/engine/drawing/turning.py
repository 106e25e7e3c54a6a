"""The ways in which one stem of a diagram can be turned, and which of them a drag asks for."""

from typing import NamedTuple

import numpy as np

from rnaeditor.engine.drawing.diagram import Diagram
from rnaeditor.engine.drawing.geometry import EIGHTH, Points
from rnaeditor.engine.drawing.loops import WIDEST_TURN
from rnaeditor.model.stem_turns import Turn
from rnaeditor.model.structure import helices

# On the baseline a stem can lean until it lies level.
_WIDEST_LEAN = 2
# A stem may point into its loop if it is no longer than this many of the loop's radii.
_FLIPPED_REACH = 1.8


class Handle(NamedTuple):
    """A helix, with all that it closes."""

    # Of its 5' strand.
    columns: list[int]
    turn: Turn
    # The sizes of turn that its place and its turned neighbours allow.
    allowed: range
    backbone: Points
    # The middle of its first pair, and what it turns around: the middle of its loop, or on the baseline its foot.
    foot: complex
    pivot: complex
    # The unit vector in which it points, and 1, or -1 if its loop is seen in a mirror.
    direction: complex
    sense: int

    def dragged(self, start: complex, stop: complex) -> Turn:
        """The turn that brings the point `start` of the stem nearest to the direction of `stop`."""
        radius = abs(self.foot - self.pivot)
        if radius:
            flips = [self.flipped() is not None and abs(stop - self.pivot) < 0.8 * radius]
            if flips[0] != self.turn.flipped and flips[0]:
                return self.turn._replace(flipped=True)
            wanted = (stop - self.pivot) * (-1 if flips[0] else 1)
        else:
            flips, wanted = [self.turn.flipped, not self.turn.flipped], stop - self.pivot
        # The stem was gripped a little to one side of its axis.
        aside = np.angle((start - self.pivot) / self.direction) if not self.turn.flipped else 0.0
        wanted *= np.exp(-1j * np.clip(aside, -EIGHTH / 2, EIGHTH / 2))
        turns = [Turn(eighths, flipped) for flipped in flips for eighths in self.allowed]
        # Of two turns that point the same way, the one that is not a mirror image is the better.
        return min(turns, key=lambda turn: abs(np.angle(wanted / self._direction(turn))) + 0.01 * turn.flipped)

    def stepped(self, clockwise: int) -> Turn | None:
        """So many eighths of a circle further, as the viewer sees it; None if it cannot go there."""
        eighths = self.turn.eighths + clockwise * self.sense
        return self.turn._replace(eighths=eighths) if eighths in self.allowed else None

    def flipped(self) -> Turn | None:
        """To the other side of the baseline or of its loop; None if the loop is too small to hold it."""
        radius, reach = abs(self.foot - self.pivot), np.abs(self.backbone - self.foot).max()
        if radius and reach > _FLIPPED_REACH * radius and not self.turn.flipped:
            return None
        return Turn(self.turn.eighths if radius else -self.turn.eighths, not self.turn.flipped)

    def preview(self, turn: Turn) -> Points:
        """Roughly where the backbone would lie."""
        local = (self.backbone - self.foot) / self.direction
        foot = self.pivot + (self.foot - self.pivot) * self._rotation(turn)
        return foot + self._direction(turn) * (local if turn.flipped == self.turn.flipped else local.conj())

    def _rotation(self, turn: Turn) -> complex:
        return complex(np.exp(-1j * EIGHTH * self.sense * (turn.eighths - self.turn.eighths)))

    def _direction(self, turn: Turn) -> complex:
        return self.direction * self._rotation(turn) * (1 if turn.flipped == self.turn.flipped else -1)


def handle_at(diagram: Diagram, column: int) -> Handle | None:
    """Of the helix that pairs this column; None if it is unpaired or in a pseudoknot."""
    outline, layout, position = diagram.outline, diagram.layout, int(diagram.outline.positions[column])
    helix = next((each for each in helices(outline.stem_pairs) if any(position in pair for pair in each)), None)
    if helix is None:
        return None
    (start, stop), points = helix[0], layout.points
    closing = max((pair for pair in diagram.shape.pairs if pair[0] < start and stop < pair[1]), default=None)
    loop = _loop_positions(diagram, *(closing or (-1, diagram.shape.length)))
    stems = [each for each in loop if diagram.partner[each] > each]
    foot, across = complex(points[start] + points[stop]) / 2, complex(points[stop] - points[start])
    if closing is None:
        widest = WIDEST_TURN if len(stems) == 1 else _WIDEST_LEAN
        pivot, allowed = foot, range(-widest, widest + 1)
    else:
        # Stems keep their order around a loop.
        fixed = {each: turn.eighths for each, turn in diagram.shape.turns if each in stems}
        lowest = max((eighths for each, eighths in fixed.items() if each < start), default=-WIDEST_TURN)
        highest = min((eighths for each, eighths in fixed.items() if each > start), default=WIDEST_TURN)
        pivot, allowed = complex(points[[*closing, *loop]].mean()), range(min(lowest, highest), highest + 1)
    turn, is_mirrored = layout.turns[start], bool(diagram.is_mirrored[start])
    return Handle(
        outline.columns[[i for i, _ in helix]].tolist(),
        turn,
        allowed,
        layout.backbone[layout.places[start] : layout.places[stop] + 1],
        foot,
        pivot,
        across / abs(across) * (-1j if is_mirrored else 1j),
        -1 if is_mirrored != turn.flipped else 1,
    )


def _loop_positions(diagram: Diagram, first: int, last: int) -> list[int]:
    """Those on the loop that this pair closes, with both feet of each stem."""
    positions, position = [], first + 1
    while position < last:
        positions.append(position)
        partner = int(diagram.partner[position])
        position = partner if partner > position else position + 1
    return positions
