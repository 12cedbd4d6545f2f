import io
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import exactsample as xs
from exactsample.cli.main import main

PARSED = xs.Grammar.parse("S -> '$x^{' '<b>&' A\nA -> '\\t'").sample(3, trees=True)
SMALL = [
    xs.Partition(),
    xs.Partition([3, 1]),
    xs.partition_stream(30, rng=1),
    xs.PlanePartition(),
    xs.plane_partition(50, rng=1),
    xs.Path(),
    xs.Path("UFD", 2),
    xs.Tree([0]),
    xs.Tree([2, 1, 0, 0]),
    PARSED,
]
LARGE = [
    xs.partition(10**4, rng=1),
    xs.Partition({10**400: 10**400, 7: 1}),
    xs.PlanePartition([[2**62, 5], [10**6]]),
    xs.motzkin_path(10**4, rng=1),
    xs.Tree([1] * 5000 + [0]),
]


def area(polygons):
    x, y = np.moveaxis(polygons, -1, 0)
    return np.abs((x * np.roll(y, 1, -1) - y * np.roll(x, 1, -1)).sum(axis=-1)).sum() / 2


@pytest.mark.parametrize("sample", SMALL + LARGE, ids=lambda sample: repr(sample)[:30])
def test_everything_is_drawn_and_small_things_show_themselves(sample):
    axes = (figure := Figure(dpi=30)).subplots()
    assert sample.plot(axes) is axes
    assert axes.has_data()
    figure.savefig(io.BytesIO(), format="raw")
    svg = sample._repr_svg_()
    assert ElementTree.fromstring(svg).tag.endswith("svg") if sample in SMALL else svg is None


def test_a_grammar_s_text_stays_text():
    expected = ["S", "$x^{", "<b>&", "A", "\\t"]
    assert list(ElementTree.fromstring(PARSED._repr_svg_()).itertext()) == expected
    assert [text.get_text() for text in PARSED.plot(Figure().subplots()).texts] == expected


def test_a_diagram_has_the_area_of_its_partition():
    assert area(xs.Partition([5, 3, 3, 1])._scene().faces[0].corners) == 12
    assert area(xs.Partition([5000, 30, 30, 1])._scene().faces[0].corners) == 5061
    for sample in (xs.partition(10**4, rng=1), xs.partition(10**10, rng=1)):
        assert area(sample._scene().faces[0].corners) == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("sampler", [xs.partition, xs.partition_stream])
def test_a_huge_partition_lies_on_the_limit_shape(sampler):
    for line in sampler(2**45, rng=1).plot(Figure().subplots()).lines:
        assert len(line.get_xydata()) > 100
        assert np.exp(-np.pi / 6**0.5 * line.get_xydata()).sum(axis=1) == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("scale", [1, 10**5])
def test_the_faces_of_the_cubes_are_the_three_shadows(scale):
    heights = xs.plane_partition(300, rng=1).to_array() * scale
    found = [area(faces.corners) / (3**0.5 / 2) for faces in xs.PlanePartition(heights)._scene().faces]
    assert found == pytest.approx([np.count_nonzero(heights), heights[0].sum(), heights[:, 0].sum()])


def test_a_long_path_keeps_its_extremes():
    path = xs.schroeder_path(10**5, rng=1)
    line = path._scene().lines[0].points[0]
    assert (line[-1].tolist(), line[:, 1].max()) == ([2 * 10**5, 0], path.steps.cumsum().max())
    assert len(line) < 10**4


def test_the_nodes_of_a_level_keep_their_order_and_their_distance():
    places = xs.schroeder_path(300, rng=1).to_tree()._scene().lines[0].points[:, 1]
    assert min(np.diff(places[places[:, 1] == y, 0]).min(initial=9) for y in set(places[:, 1])) >= 1


@pytest.mark.parametrize(
    ("line", "opening"),
    [
        ("partition 2^44 --plot a.png", b"\x89PNG"),
        ("plane-partition 20 --plot a.SVG", b"<?xml"),
        ("dyck-path 5 --size 1 --plot a.pdf", b"%PDF"),
        ("grammar g 3 --trees --plot a.svg", b"<?xml"),
    ],
)
def test_the_command_prints_the_sample_and_writes_its_picture(line, opening, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g").write_text("S -> 'a' S |")
    words = line.split()
    assert main([*words[:-2], "--seed", "1"]) == main([*words, "--seed", "1"]) == 0
    first, second = capsys.readouterr().out.splitlines()
    assert first == second
    assert (tmp_path / words[-1]).read_bytes().startswith(opening)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition 2^70 --plot a.txt", "must end in .png"),
        ("partition 2^70 --plot no/a.png", "folder does not exist"),
        ("partition 5 --size 2 --plot a.png", "one sample"),
        ("partition 5 --format json -o a.png --plot a.png", "different files"),
        ("partition 2^70 --plot a.png", "pip install matplotlib"),
    ],
)
def test_a_picture_that_cannot_be_made_is_refused_at_once(line, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert main(line.split()) == 2
    assert words in capsys.readouterr().err


def test_limits_and_bad_axes():
    with pytest.raises(xs.LimitError, match="limit for a picture"):
        xs.dyck_path(10**5, rng=1).to_tree().plot(Figure().subplots())
    with pytest.raises(TypeError, match="ax must be"):
        xs.Path().plot("a.png")
