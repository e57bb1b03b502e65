import io

import matplotlib as mpl
import numpy as np
from PIL import Image

import geolab as gl
from geolab.show import theme
from geolab.show.canvas import Canvas


def test_the_projector_enlarges_type_and_can_be_undone():
    with mpl.rc_context():
        gl.theme(projector=True)
        large = mpl.rcParams["font.size"] * Canvas().figure.dpi
        gl.theme()
        assert large > 1.5 * mpl.rcParams["font.size"] * Canvas().figure.dpi


def test_drawing_leaves_the_users_settings_alone():
    with mpl.rc_context({"font.size": 31}):
        Canvas()
        assert mpl.rcParams["font.size"] == 31


def test_pictures_are_small_and_stand_on_opaque_white():
    figure = Canvas().figure
    figure.axes[0].plot(np.random.default_rng(1).normal(size=(50, 3)))
    small, usual = theme.png(figure), io.BytesIO()
    figure.savefig(usual, format="png")
    assert len(small) < 0.5 * len(usual.getvalue())
    assert Image.open(io.BytesIO(small)).convert("RGBA").getpixel((0, 0)) == (255,) * 4
