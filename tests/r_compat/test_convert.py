import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pyactuar import CTE, AccuracyWarning, IncompleteWarning, VaR, aggregateDist, results
from r_compat import from_r, read_rds, to_r

pytestmark = pytest.mark.r

RESULTS = {
    "lattice": lambda: aggregateDist(
        "recursive", "poisson", [0, 0.5, 0.5], lambda_=1000, x_scale=0.1
    ),
    "sample": lambda: results.EmpiricalDistribution(
        np.repeat(np.arange(303) ** 0.5, [2, 3, 2] * 101)
    ),
    "normal": lambda: aggregateDist("normal", moments=[20, 60]),
    "npower": lambda: aggregateDist("npower", moments=[20, 60, 0.5]),
}


@pytest.fixture
def ro():
    import rpy2.robjects

    return rpy2.robjects


@pytest.mark.parametrize("kind", RESULTS)
def test_r_methods_work_on_a_result_and_it_comes_back(ro, kind):
    Fs = RESULTS[kind]()
    in_r = to_r(Fs)
    assert_allclose(from_r(ro.r("actuar::VaR")(in_r)), VaR(Fs), rtol=1e-12)
    assert_allclose(from_r(ro.r("actuar::CTE")(in_r))["99%"], CTE(Fs, 0.99), rtol=1e-10)
    assert in_r(151.05)[0] == pytest.approx(Fs(151.05))
    draw = "function(Fs) {pdf(NULL); on.exit(dev.off()); plot(Fs, xlim = c(0, 200)); par('usr')}"
    assert ro.r(draw)(in_r)[1] >= 200
    back = from_r(in_r)
    assert type(back) is type(Fs)
    assert_array_equal(back.to_frame().iloc[:, :3], Fs.to_frame().iloc[:, :3])


def test_a_faulty_r_result_comes_with_a_warning(ro):
    make = "suppressWarnings(actuar::aggregateDist('r', 'poisson', c(0, .5, .5), lambda = {}))"
    with pytest.warns(IncompleteWarning, match="incomplete"):
        assert from_r(ro.r(make.format(400))).knots.size == 501
    with pytest.warns(AccuracyWarning, match="sum to 1.007"):
        from_r(ro.r(make.format("744, maxit = 5000")))


def test_what_cannot_be_converted(ro):
    with pytest.raises(TypeError, match="class character"):
        from_r(ro.r("letters"))
    with pytest.raises(TypeError, match="not an R object"):
        from_r([1, 2])
    with pytest.raises(TypeError, match="not a result"):
        to_r([1, 2])


SAVE = """Fs <- aggregateDist("convolution", c(0.5, 0.5), c(0, 0.75, 0.25), x.scale = 10)
    saveRDS({}, path, {}); 0"""


@pytest.mark.parametrize("options", ["", "compress = FALSE", "compress = 'xz'", "ascii = TRUE"])
def test_read_rds(R, tmp_path, options):
    path = tmp_path / 'it\'s "é"; stop().rds'
    R(SAVE.format("list(Fs = Fs, more = list(1:2, VaR(Fs, 0.8)))", options), path=str(path))
    found = read_rds(path)
    assert_allclose(found["Fs"].pmf([0, 10, 20]), [0.5, 0.375, 0.125])
    assert_array_equal(found["more"][0], [1, 2])
    assert found["more"][1]["80%"] == 10


def test_files_that_are_not_a_saved_result(R, tmp_path):
    path = tmp_path / "x.rds"
    with pytest.raises(FileNotFoundError):
        read_rds(path)
    R("x <- 1; save(x, file = path); 0", path=str(path))
    with pytest.raises(ValueError, match=r"written by save\(\)"):
        read_rds(path)
    R(SAVE.format("data.frame(a = 1)", ""), path=str(path))
    with pytest.raises(ValueError, match=r"class data\.frame"):
        read_rds(path)
    for damaged in (path.read_bytes()[:40], b"", b"x,p\n0,1\n"):
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match="not a whole RDS file"):
            read_rds(path)
