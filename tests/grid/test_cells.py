import numpy as np
import pytest
from scipy.signal import fftconvolve

from docgram.errors import DocgramError
from docgram.model.page import Page
from docgram.model.tree import RECORD, Node, Tree
from docgram.tasks.grid.cells import cell_features, normalised, sample_cells
from docgram.tasks.grid.crf import Crf
from docgram.tasks.grid.gabor import ORIENTATIONS, RELATIVE_BANDWIDTH, WAVELENGTHS, gabor_features
from docgram.tasks.grid.induction import induce_grammar
from docgram.tasks.grid.location import Locations
from docgram.tasks.grid.mixture import Mixtures
from docgram.tasks.grid.scan import Scan, grid_shape, pool
from docgram.tasks.grid.scoring import score
from docgram.tasks.grid.zones import Zone, admitted_classes, cell_labels


@pytest.mark.parametrize("wavelength", [8, 16])
@pytest.mark.parametrize("orientation", range(ORIENTATIONS))
def test_gabor_bank_equals_plain_convolution(wavelength, orientation):
    image = np.random.default_rng(0).random((256, 256), np.float32)
    y, x = np.mgrid[-48:49, -48:49]
    angle, sigma = orientation * np.pi / ORIENTATIONS, wavelength / (2 * np.pi * RELATIVE_BANDWIDTH)
    bell = np.exp(-(x**2 + y**2) / (2 * sigma**2))
    kernel = bell / bell.sum() * np.exp(2j * np.pi * (x * np.cos(angle) + y * np.sin(angle)) / wavelength)
    plain = pool(abs(fftconvolve(image, kernel, "same"))[::4, ::4], 4)
    fast = gabor_features(Scan(image))[..., WAVELENGTHS.index(wavelength) * ORIENTATIONS + orientation] ** 2
    assert fast[4:-4, 4:-4] == pytest.approx(plain[4:-4, 4:-4], rel=0.03)


def test_mixtures_give_scikit_learns_densities():
    from sklearn.mixture import GaussianMixture

    random = np.random.default_rng(0)
    rows, labels = random.normal(size=(120, 3)) + np.repeat([0, 3], 60)[:, None], np.repeat([0, 1], 60)
    ours = Mixtures.fit(rows, labels, np.array([0.25, 0.75]), 0).score(rows)
    peer = GaussianMixture(2, reg_covar=1e-4, max_iter=30, random_state=0).fit(rows[60:])
    assert ours[:, 1] == pytest.approx(peer.score_samples(rows) + np.log(0.75) + 1.5 * np.log(2 * np.pi))


def test_relative_location_tells_apart_classes_that_look_alike():
    random, labels, looks = np.random.default_rng(0), [], []
    for _ in range(8):
        page, top, left = np.zeros((48, 32), np.int32), random.integers(30), random.integers(6, 14)
        page[top : top + 12, left - 5 : left + 15] = [2] * 5 + [1] * 10 + [3] * 5
        alike = np.array([[5, 0, 0, 0], [0, 5, 0, 0], [0, 0, 5, 5], [0, 0, 5, 5]])
        labels.append(page)
        looks.append(normalised(alike[page] + random.normal(0, 0.1, (48, 32, 4))))
    locations = Locations.fit(looks[1:], labels[1:], sample_cells(labels[1:], 0))
    sides = labels[0] > 1
    assert (looks[0].argmax(axis=-1) == labels[0])[sides].mean() < 0.7
    assert (locations.scores(looks[0]).argmax(axis=-1) == labels[0])[sides].mean() > 0.95


@pytest.mark.parametrize("shape", [(1, 5), (5, 1)])
def test_on_one_row_or_column_the_crf_has_the_exact_gradient_of_the_likelihood(shape):
    random = np.random.default_rng(0)
    cells, labels = normalised(random.normal(size=(*shape, 3))), random.integers(3, size=shape)
    states = np.indices([3] * 5).reshape(5, -1).T

    def log_likelihood(flat):
        (scale, bias), pairs = flat[:6].reshape(2, 3), flat[6:].reshape(2, 3, 3)[int(shape[0] == 1)]
        own = scale * cells.reshape(5, 3) + bias
        scores = own[range(5), states].sum(axis=1) + pairs[states[:, :-1], states[:, 1:]].sum(axis=1)
        return scores[(states == labels.ravel()).all(axis=1)][0] - np.log(np.exp(scores).sum())

    flat = random.normal(size=24)
    wanted = [(log_likelihood(flat + step) - log_likelihood(flat)) / 1e-6 for step in 1e-6 * np.eye(24)]
    found = Crf(flat[6:].reshape(2, 3, 3), flat[:6].reshape(2, 3)).slope(cells, labels)
    assert found == pytest.approx(wanted, abs=1e-3)


def test_crf_mends_lone_cells():
    labels = np.zeros((30, 30), np.int32)
    labels[5:20, 8:25] = 1
    noisy = [
        normalised(np.eye(2)[labels] + np.random.default_rng(n).normal(0, 0.8, (30, 30, 2))) for n in range(3)
    ]
    assert (noisy[0].argmax(axis=-1) == labels).mean() < 0.85
    assert (Crf.fit(noisy[1:], [labels] * 2).decode(noisy[0]) == labels).mean() > 0.97


@pytest.mark.parametrize("shape", [(1, 1), (3, 900), (900, 3), (200, 150)])
@pytest.mark.parametrize("darkest", [0, 255])
def test_features_are_finite_on_odd_images(shape, darkest):
    grey = np.random.default_rng(0).integers(darkest, 256, shape).astype(np.uint8)
    assert np.isfinite(cell_features(Scan.of(grey), "boosted")).all()


def test_the_default_cell_follows_the_image():
    assert (
        grid_shape(1600, 2500, None)
        == grid_shape(3200, 5000, None)
        == grid_shape(1600, 2500, 25)
        == (100, 64)
    )
    with pytest.raises(DocgramError, match="larger --cell-size"):
        grid_shape(1600, 2500, 4)


def test_small_zones_win_and_touching_records_are_parted():
    zones = [Zone("a", (0, 0, 30, 20), 0), Zone("a", (0, 20, 30, 40), 1), Zone("b", (21, 31, 23, 33), 1)]
    labels = cell_labels(zones, ["background", "a", "b"], Page(1, 40, 40), (4, 4), parted=True)
    assert labels.tolist() == [[1, 1, 1, 0], [0, 0, 0, 0], [1, 1, 1, 0], [1, 1, 2, 0]]


def test_an_overlap_may_go_to_either_zone():
    zones, classes = (
        [Zone("body", (20, 0, 40, 20)), Zone("name", (0, 0, 30, 10))],
        ["background", "body", "name"],
    )
    page = Page(1, 40, 20)
    admitted = admitted_classes(zones, classes, page, cell_labels(zones, classes, page, (2, 4)))
    assert (admitted @ [1, 2, 4]).tolist() == [[4, 4, 6, 2], [1, 1, 2, 2]]


def test_induction_finds_bands_columns_and_their_order():
    head = [Zone("page number", (0, 0, 10, 5)), Zone("head", (30, 0, 70, 5))]
    text = [Zone("body", (0, 10, 80, 70)), Zone("note", (85, 20, 99, 25)), Zone("note", (0, 75, 80, 90))]
    rules = induce_grammar([head + text]).as_text()
    assert "_page_number-and-head -> _Left? _In-page_number background? _In-head _Right? [left-of]" in rules
    assert "_In-note-list -> _One-note+ background? [above]" in rules
    assert "_From_body-and-note-list -> _body-and-note-list _Gap? _From_note [above]" in rules
    assert "_From_note -> _note _Gap?" not in rules


def test_a_record_counts_only_with_all_its_parts():
    def page(*records):
        nodes = [
            Node(RECORD, [Node("Zone", type=kind, rect=rect) for kind, rect in parts]) for parts in records
        ]
        return Page(1, 100, 100, trees=[Tree(Node("Page", nodes))])

    first, second = ([("name", (0, y, 20, y + 10)), ("body", (20, y, 90, y + 30))] for y in (0, 50))
    scores = score([("page", page(first, second), page(first, second[1:]))], 10).scores
    assert scores == pytest.approx(
        {"pages": 1, "body_f1": 1, "name_f1": 2 / 3, "zone_f1": 6 / 7, "record_f1": 0.5}
    )
