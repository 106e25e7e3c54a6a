import subprocess

from hypothesis import strategies as st

from rnaeditor import formats
from rnaeditor.model.alignment import Alignment, Note, Row, Track, find_track
from rnaeditor.model.structure import normalised


def load(text, source="test", **options):
    return formats.load(text if isinstance(text, bytes) else text.encode(), source, formats.ReadOptions(**options))


def read(text, **options):
    return load(text, **options).alignments[0]


def track(owner, tag):
    return find_track(owner.tracks, tag).symbols


def stockholm(*lines):
    return "\n".join(["# STOCKHOLM 1.0", *lines, "//\n"])


def written(alignments, format="stockholm", **options):
    return formats.render(alignments, format, **options)[0]


def texts(alignment):
    return {row.name: row.text for row in alignment.rows}


def cmbuild(program, folder, text):
    """Builds a model, and returns the alignments as Easel saw them."""
    (folder / "in.sto").write_bytes(text.encode())
    command = [program("cmbuild"), "-F", "--enone", "--EmN", "5", "--EvN", "5", "--ElfN", "5", "--EgfN", "5"]
    done = subprocess.run([*command, "-O", "out.sto", "out.cm", "in.sto"], cwd=folder, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return formats.load_path(folder / "out.sto").alignments


@st.composite
def structures(draw, width):
    """Any pairs, crossing or not."""
    positions = draw(st.permutations(range(width)))
    count = draw(st.integers(0, width // 2))
    return normalised(zip(positions[:count], positions[count : 2 * count], strict=True))


@st.composite
def alignments(draw, letters="ACGUacgtNRY-._"):
    """Alignments that Stockholm holds without any repair."""
    width = draw(st.integers(1, 30))
    words = st.text("abcXY01|/é_", min_size=1, max_size=12).filter(lambda word: not word.startswith("//"))
    values = st.lists(words, max_size=3).map(" ".join)
    notes = st.lists(st.builds(Note, st.sampled_from(["CC", "DR", "R2R", "rnaeditor_group"]), values), max_size=3)

    def tracks(structure_tag):
        found = [Track(tag, draw(st.text("*.09x#", min_size=width, max_size=width))) for tag in ("PP", "custom")]
        pairs = draw(structures(width))
        found.append(Track(structure_tag, formats.brackets.spell(Track(structure_tag, "." * width, pairs)), pairs))
        return tuple(draw(st.permutations(found))[: draw(st.integers(0, 3))])

    rows = tuple(
        Row(name, draw(st.text(letters, min_size=width, max_size=width)), tuple(draw(notes)), tracks("SS"))
        for name in draw(st.lists(words, min_size=1, max_size=5, unique=True))
    )
    return Alignment(rows, tracks("SS_cons"), tuple(draw(notes)))
